import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { receive, send } from './messages.js';

process.on('exit', () => rmSync(process.argv[2], { recursive: true, force: true }));

for (let request = receive(0); request; request = receive(0)) {
  const { program, args, input, ...surroundings } = request;
  try {
    const options = { ...surroundings, input: Buffer.from(input, 'latin1'), encoding: 'latin1', maxBuffer: 1 << 30 };
    const { status, signal, stdout, stderr } = spawnSync(program, args, options);
    send(1, { result: { status: status ?? signal, stdout, stderr } });
  } catch (error) {
    send(1, { error });
  }
}
