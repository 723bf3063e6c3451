export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? one : many}`;
}

export function metres(length: number): string {
  return length.toLocaleString('en', { maximumSignificantDigits: 3 });
}

/** The time alone for today, and otherwise with the date. */
export function moment(time: string): string {
  const date = new Date(time);
  const today = date.toDateString() === new Date().toDateString();
  return date.toLocaleString([], { timeStyle: 'short', ...(today ? {} : { dateStyle: 'medium' }) });
}

/** A world's name holds no spaces. */
export function asWorldName(text: string): string {
  return text.trim().replace(/\s+/g, '-');
}

export function initialOf(name: string): string {
  return (name.match(/[\p{L}\p{N}]/u)?.[0] ?? [...name][0] ?? '').toUpperCase();
}
