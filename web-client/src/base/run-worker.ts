/** Gives one job to a worker of its own, which answers once with its result or with `{error}`. */
export function runWorker<Result>(
  script: string,
  job: object,
  transfer: Transferable[],
  signal?: AbortSignal,
): Promise<Result> {
  signal?.throwIfAborted();
  const worker = new Worker(script, { type: 'module' });
  return new Promise<Result>((resolve, reject) => {
    signal?.addEventListener('abort', () => reject(signal.reason));
    worker.onmessage = ({ data }) => (data.error ? reject(new Error(data.error)) : resolve(data));
    worker.onerror = (event) =>
      reject(new Error(event.message || `${script} could not be loaded. Reload the page.`));
    worker.postMessage(job, transfer);
  }).finally(() => worker.terminate());
}
