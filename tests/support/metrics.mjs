import assert from 'node:assert/strict';

/** A server's /metrics by series, such as `footfall_requests_total{status="200"}`. Fails on a malformed line. */
export async function readMetrics(server) {
  const text = await (await fetch(`${server.url}/metrics`)).text();
  const samples = text
    .trimEnd()
    .split('\n')
    .filter((line) => !line.startsWith('#'));
  return Object.fromEntries(
    samples.map((line) => {
      const [, series, name, value] =
        line.match(/^(([a-z_]+)(?:\{\w+="[^"]*"\})?) ([\d.e+-]+)$/) ?? assert.fail(line);
      assert.match(text, new RegExp(`^# TYPE (${name}|${name.replace(/_(bucket|sum|count)$/, '')}) `, 'm'));
      return [series, Number(value)];
    }),
  );
}
