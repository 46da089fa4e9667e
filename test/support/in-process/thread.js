import { parentPort, workerData } from 'node:worker_threads';
import { serveCalls } from './calls.js';
import { needsProcess, runCommand } from './command.js';
import { useSpawner } from './programs.js';

useSpawner();

const { folder, port, answered } = workerData;

async function resultOf(request) {
  const { status, writes } = await runCommand(request);
  const writtenTo = (descriptor) => writes.flatMap(({ fd, bytes }) => (fd === descriptor ? bytes : [])).join('');
  return { status, stdout: writtenTo(1), stderr: writtenTo(2) };
}

parentPort.on('message', async (request) => {
  port.postMessage(needsProcess(request) ? undefined : await resultOf(request));
  Atomics.store(answered, 0, 1);
  Atomics.notify(answered, 0);
});

await serveCalls(`${folder}/calls`);
