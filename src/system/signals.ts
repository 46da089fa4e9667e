const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

/**
 * Runs steps that a signal must not cut in two. One that comes meanwhile ends the process after the present step, as it
 * would have at once, and `beforeEnding` gets to say how far things got.
 */
export async function runWhole(steps: readonly (() => void)[], beforeEnding: () => void): Promise<void> {
  let caught: NodeJS.Signals | undefined;
  const note = (signal: NodeJS.Signals): void => {
    caught ??= signal;
  };
  for (const signal of ENDING_SIGNALS) process.on(signal, note);
  try {
    for (const step of steps) {
      if (caught) break;
      step();
      // Signals are delivered between two turns of the event loop.
      await nextTurn().then(nextTurn);
    }
  } finally {
    for (const signal of ENDING_SIGNALS) process.off(signal, note);
  }
  if (!caught) return;
  beforeEnding();
  process.kill(process.pid, caught);
}
