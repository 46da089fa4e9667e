import { PipeClosed } from './descriptors.js';

export const FATAL_STATUS = 128;
const SIGPIPE_STATUS = 141;

/** Runs a command and ends the process with its status. A closed pipe ends it as it ends git: by SIGPIPE. */
export async function runAndExit(command: () => Promise<number>): Promise<never> {
  try {
    return process.exit(await command());
  } catch (error) {
    if (!(error instanceof PipeClosed)) throw error;
    if (process.platform !== 'win32') {
      // Node ignores the signal. Adding a listener and taking it away restores the default.
      process.on('SIGPIPE', () => {}).removeAllListeners('SIGPIPE');
      process.kill(process.pid, 'SIGPIPE');
    }
    return process.exit(SIGPIPE_STATUS);
  }
}
