/** V8's own budget is 920. */
const INLINED_BYTECODE_BYTES = 200;

/**
 * Call before a job of about a second, in which V8 would spend longer compiling its largest inlinings than they save.
 * It is valid only for the V8 of Node 20: another may not know the flag, and would say so on standard error.
 * Call it late, since Node's modules that load after a change of flags cannot use their saved bytecode.
 */
export async function limitInlining(): Promise<void> {
  if (!process.versions.v8.startsWith('11.3.')) return;
  const { setFlagsFromString } = await import('node:v8');
  setFlagsFromString(`--max-inlined-bytecode-size-cumulative=${INLINED_BYTECODE_BYTES}`);
}
