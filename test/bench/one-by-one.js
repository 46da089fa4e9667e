// Runs the command in its arguments, and sends it each line of the input only once the last one is answered.
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';

const [program, ...args] = process.argv.slice(2);
const lines = readFileSync(0, 'utf8').match(/.*\n/g).values();
const child = spawn(program, args, { stdio: ['pipe', 'pipe', 'inherit'] });
const answers = [];

function sendNext() {
  const { done, value } = lines.next();
  if (done) child.stdin.end();
  else child.stdin.write(value);
}

child.stdout.on('data', (chunk) => {
  answers.push(chunk);
  if (chunk.at(-1) === 0x0a) sendNext();
});
child.on('close', (status) => {
  process.stdout.write(Buffer.concat(answers));
  process.exitCode = status ?? 1;
});
sendNext();
