const MAX_DEPTH = 4;
const MAX_ITEMS = 50;

function list<T>(items: Iterable<T>, each: (item: T) => string): string {
  const shown: string[] = [];
  for (const item of items) {
    if (shown.length === MAX_ITEMS) return `${shown.join(', ')}, …`;
    shown.push(each(item));
  }
  return shown.join(', ');
}

/** Any value as a line of text. `within` holds the objects around it. */
export function show(value: unknown, within: object[] = []): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return `[function ${value.name}]`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Error || value instanceof RegExp || value instanceof Date) return String(value);
  if (within.includes(value)) return '[circular]';
  if (within.length === MAX_DEPTH) return '…';
  const inner = (item: unknown) => show(item, [...within, value]);
  if (value instanceof Map) return `Map {${list(value, ([key, item]) => `${inner(key)} => ${inner(item)}`)}}`;
  if (value instanceof Set) return `Set {${list(value, inner)}}`;
  if (Array.isArray(value) || value instanceof Object.getPrototypeOf(Int8Array)) {
    return `[${list(value as unknown[], inner)}]`;
  }
  return `{${list(Object.entries(value), ([key, item]) => `${key}: ${inner(item)}`)}}`;
}

/** Like `show`, but text is left unquoted. */
export const plain = (value: unknown): string => (typeof value === 'string' ? value : show(value));
