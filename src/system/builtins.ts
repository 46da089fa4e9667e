interface Builtins {
  'node:child_process': typeof import('node:child_process');
  'node:crypto': typeof import('node:crypto');
  'node:os': typeof import('node:os');
  'node:tty': typeof import('node:tty');
  'node:v8': typeof import('node:v8');
  'node:vm': typeof import('node:vm');
  'node:zlib': typeof import('node:zlib');
}

/** For Node before 20.16. A `require` of a name that varies would trouble the bundlers of applications. */
const requireBuiltin = (name: string): unknown => require('node:module').createRequire(process.execPath)(name);

/** One of Node's modules, loaded at the first call. Each takes milliseconds, and many runs need none. */
export function onDemand<Name extends keyof Builtins>(name: Name): () => Builtins[Name] {
  let loaded: Builtins[Name] | undefined;
  return () => (loaded ??= (process.getBuiltinModule?.(name) ?? requireBuiltin(name)) as Builtins[Name]);
}
