// Checks values against protocol/openapi.yaml and asyncapi.yaml.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import Ajv from 'ajv/dist/2020.js';
import { parse } from 'yaml';
import { repository } from '../../support/paths.mjs';

const isObject = (value) => typeof value === 'object' && value !== null;

/** Makes the schemas of members and items refuse members that they do not name, at any depth. */
function close(node) {
  for (const child of Object.values(node)) if (isObject(child)) close(child);
  for (const schema of [node.items, node.additionalProperties, ...Object.values(node.properties ?? {})])
    if (schema?.$ref || schema?.properties || schema?.oneOf || schema?.anyOf)
      schema.unevaluatedProperties = false;
  return node;
}

const read = (file) => parse(fs.readFileSync(path.join(repository, 'protocol', file), 'utf8'));
export const openapi = read('openapi.yaml');
export const asyncapi = read('asyncapi.yaml');

const ajv = new Ajv({
  strict: false,
  validateFormats: false,
  validateSchema: false,
  inlineRefs: false,
  code: { optimize: false },
  schemas: {
    'openapi.yaml': close(structuredClone(openapi)),
    'asyncapi.yaml': close(structuredClone(asyncapi)),
  },
});
const validators = new Map();

/** Also fails on a member that the schema does not name. */
export function assertConforms(value, $ref, what) {
  if (!validators.has($ref)) validators.set($ref, ajv.compile({ $ref, unevaluatedProperties: false }));
  const validate = validators.get($ref);
  if (!validate(value))
    assert.fail(`${what}: ${JSON.stringify(validate.errors)} in ${JSON.stringify(value).slice(0, 2000)}`);
}
