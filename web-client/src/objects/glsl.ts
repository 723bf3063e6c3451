/** Makes a stranger's GLSL safe to put inside a material: bounded in work, and apart from the material's names. */

export interface CodeFault {
  /** Counted from 1; absent if the fault is not on any one line. */
  line?: number | undefined;
  message: string;
}

/** All the loops of one pixel together stop after this many rounds. */
export const MOST_ROUNDS = 256;
/** Drivers copy each function to where it is called, so a few lines can unfold into millions. */
const MOST_UNFOLDED_TOKENS = 20_000;
const OWN = 'ff_own_';
const TOKEN = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|\s+|\.?\d[\w.]*|\w+|[\s\S]/g;
const TYPE = /^(void|bool|u?int|float|[biu]?vec[234]|mat[234](x[234])?|struct)$/;

/** What the fragment may read, and the function that the material calls. */
export const PRELUDE = /* glsl */ `
  uniform float ff_time;
  varying vec3 ff_local, ff_world, ff_normal;
  varying vec2 ff_uv;
  vec3 ff_facing;
  int ff_rounds = 0;
  bool ff_more() { return ++ff_rounds <= ${MOST_ROUNDS}; }`;
export const ENTRY = `${OWN}shade`;
const INPUTS = new Map([
  ['time', 'ff_time'],
  ['localPosition', 'ff_local'],
  ['worldPosition', 'ff_world'],
  ['worldNormal', 'ff_facing'],
  ['texCoord', 'ff_uv'],
]);
const REFUSED = new Map([
  ['#', 'Lines with # are not supported. Use a const or a function.'],
  ['\\', 'A backslash is not supported.'],
  ['uniform', 'Uniforms cannot be added. Use a const, or time.'],
  ['main', 'Write vec4 shade(vec4 color) in place of main, and return the colour.'],
]);

interface Token {
  text: string;
  line: number;
  /** How many brackets of any kind are open before it. */
  depth: number;
}

class Refusal extends Error {
  constructor(
    message: string,
    readonly line?: number,
  ) {
    super(message);
  }
}

function tokensOf(source: string): { tokens: Token[]; spaces: string[] } {
  const tokens: Token[] = [];
  const spaces = [''];
  let [line, depth] = [1, 0];
  for (const [text] of source.replace(/\r\n?/g, '\n').matchAll(TOKEN)) {
    if (/^(\s|\/[/*])/.test(text)) {
      const breaks = text.split('\n').length - 1;
      spaces[tokens.length] += ` ${'\n'.repeat(breaks)}`;
      line += breaks;
      continue;
    }
    if (REFUSED.has(text)) throw new Refusal(REFUSED.get(text) as string, line);
    if (text.startsWith('ff_')) throw new Refusal('Names that start with ff_ are reserved.', line);
    if (/[^ -~]/.test(text)) throw new Refusal(`GLSL has no character “${text}”.`, line);
    tokens.push({ text, line, depth });
    spaces.push('');
    depth += Number('({['.includes(text)) - Number(')}]'.includes(text));
  }
  return { tokens, spaces };
}

/** The names declared outside functions, each with the tokens of its body if it has one. */
function globalsOf(tokens: Token[]): Map<string, string[]> {
  const globals = new Map<string, string[]>();
  let body: string[] = [];
  tokens.forEach(({ text, depth }, index) => {
    const before = tokens[index - 1]?.text ?? '';
    const declared = TYPE.test(before) || globals.has(before) || before === ',' || before === ']';
    if (depth > 0) body.push(text);
    else if (declared && /^[a-z_]/i.test(text)) {
      body = globals.get(text) ?? [];
      globals.set(text, body);
    }
  });
  return globals;
}

function unfoldedSize(name: string, globals: Map<string, string[]>, sizes: Map<string, number>): number {
  const known = sizes.get(name);
  if (known !== undefined || !globals.has(name)) return known ?? 1;
  // Recursion is the compiler's to refuse.
  sizes.set(name, 1);
  const size = (globals.get(name) ?? []).reduce((sum, text) => sum + unfoldedSize(text, globals, sizes), 1);
  sizes.set(name, size);
  return size;
}

/** Puts the count of rounds into the condition of the loop whose keyword is at `start`. */
function boundLoop(tokens: Token[], start: number, written: string[]): void {
  const { text, depth, line } = tokens[start];
  const next = (mark: string, from: number): number =>
    tokens.findIndex((token, index) => index > from && token.text === mark && token.depth === depth + 1);
  const opening = text === 'for' ? next(';', start) : start + 1;
  const closing = next(text === 'for' ? ';' : ')', opening);
  if (tokens[start + 1]?.text !== '(' || opening < 0 || closing < 0)
    throw new Refusal(`This ${text} loop is not complete.`, line);
  written[opening] += closing === opening + 1 ? 'ff_more() && (true' : 'ff_more() && (';
  written[closing] = `)${written[closing]}`;
}

/** The code to compile, with its lines where they were, or why it is refused. */
export function confine(source: string): string | CodeFault {
  try {
    const { tokens, spaces } = tokensOf(source);
    const globals = globalsOf(tokens);
    if (!globals.has('shade')) throw new Refusal('Define the function vec4 shade(vec4 color).');
    if (unfoldedSize('shade', globals, new Map()) > MOST_UNFOLDED_TOKENS)
      throw new Refusal('Its functions call each other too often for every device to draw it.');
    const written = tokens.map(({ text }) => (globals.has(text) ? OWN + text : (INPUTS.get(text) ?? text)));
    tokens.forEach(({ text }, index) => {
      if (tokens[index - 1]?.text === '.') written[index] = text;
    });
    tokens.forEach(({ text }, index) => {
      if (text === 'for' || text === 'while') boundLoop(tokens, index, written);
    });
    return written.map((text, index) => spaces[index] + text).join('');
  } catch (error) {
    if (error instanceof Refusal) return { line: error.line, message: error.message };
    throw error;
  }
}

/** Reads a compiler's log. Lines past `lines` are in the code that calls the fragment. */
export function faultsIn(log: string, lines: number): CodeFault[] {
  const faults = [...log.matchAll(/ERROR: \d+:(\d+): *(.*)/g)].map(([, line, message]) =>
    Number(line) > lines
      ? { message: 'Check that every bracket is closed, and that shade takes and returns a vec4.' }
      : { line: Number(line), message: message.replaceAll(OWN, '').replace(/^'(.*?)' : /, '“$1”: ') },
  );
  const firstOnItsLine = faults.filter(({ line }, index) => line !== faults[index - 1]?.line || index === 0);
  return faults.length > 0 ? firstOnItsLine : [{ message: log.trim() || 'It does not compile.' }];
}
