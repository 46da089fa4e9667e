import { closeSync, openSync } from 'node:fs';
import { type ByteString, decodeText, hasEscapedBytes } from '../base/bytes.js';
import { failure, ioFailure } from '../base/errors.js';
import { systemPath } from './buffers.js';
import { onDemand } from './builtins.js';

const childProcess = onDemand('node:child_process');

export interface Launch {
  readonly cwd: ByteString;
  /** Changes to our own environment. `undefined` removes a variable. */
  readonly variables: Readonly<Record<string, ByteString | undefined>>;
  /** A file and not a pipe, so that the program never takes half its input for the whole. */
  readonly inputFile?: ByteString | undefined;
  /** Whether it runs on to its end when we are killed. */
  readonly isDetached?: boolean | undefined;
  readonly onOutput?: ((chunk: Buffer) => void) | undefined;
}

export interface Ending {
  readonly isSuccess: boolean;
  readonly stdout: Buffer;
  readonly stderr: ByteString;
}

function asText(bytes: ByteString): string {
  const text = decodeText(bytes);
  if (hasEscapedBytes(text)) throw failure('UNSUPPORTED', `Node cannot pass on '${bytes}', which is not UTF-8`);
  return text;
}

/** Runs a program without a shell. */
export async function runProgram(name: string, words: readonly ByteString[], launch: Launch): Promise<Ending> {
  const env = { ...process.env };
  for (const [key, value] of Object.entries(launch.variables)) env[key] = value && asText(value);
  const input = launch.inputFile === undefined ? undefined : openSync(systemPath(launch.inputFile), 'r');
  try {
    const child = childProcess().spawn(name, words.map(asText), {
      cwd: asText(launch.cwd),
      env,
      stdio: [input ?? 'ignore', 'pipe', 'pipe'],
      detached: launch.isDetached,
      windowsHide: true,
    });
    const [stdout, stderr]: Buffer[][] = [[], []];
    child.stdout?.on('data', (chunk: Buffer) => stdout.push(chunk) && launch.onOutput?.(chunk));
    child.stderr?.on('data', (chunk: Buffer) => stderr.push(chunk));
    const status = await new Promise((resolve, reject) => child.on('close', resolve).on('error', reject));
    return { isSuccess: status === 0, stdout: Buffer.concat(stdout), stderr: Buffer.concat(stderr).toString('latin1') };
  } catch (error) {
    throw ioFailure(`unable to start ${name}`, error);
  } finally {
    if (input !== undefined) closeSync(input);
  }
}

export const ownProcessId = (): number => process.pid;

export function isRunning(processId: number): boolean {
  try {
    return process.kill(processId, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
