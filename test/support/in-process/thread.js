import { parentPort, workerData } from 'node:worker_threads';
import { needsProcess, runCommand } from './command.js';
import { runScript } from './script.js';

const { port, answered } = workerData;

async function answer(request) {
  if (request.script !== undefined) return runScript(request);
  if (needsProcess(request)) return undefined;
  const { status, writes } = await runCommand(request);
  const writtenTo = (descriptor) => writes.flatMap(({ fd, bytes }) => (fd === descriptor ? bytes : [])).join('');
  return { status, stdout: writtenTo(1), stderr: writtenTo(2) };
}

parentPort.on('message', async (request) => {
  port.postMessage(
    await answer(request).then(
      (result) => ({ result }),
      (error) => ({ error }),
    ),
  );
  Atomics.store(answered, 0, 1);
  Atomics.notify(answered, 0);
});
