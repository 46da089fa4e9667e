import { createRequire } from 'node:module';

interface Builtins {
  'node:crypto': typeof import('node:crypto');
  'node:os': typeof import('node:os');
  'node:tty': typeof import('node:tty');
  'node:v8': typeof import('node:v8');
  'node:vm': typeof import('node:vm');
  'node:zlib': typeof import('node:zlib');
}

/** One of Node's modules, loaded at the first call. Each takes milliseconds, and many runs need none. */
export function onDemand<Name extends keyof Builtins>(name: Name): () => Builtins[Name] {
  let loaded: Builtins[Name] | undefined;
  // A bare `require` would not survive being bundled into an ES module. Node has had the first way since 20.16.
  return () =>
    (loaded ??= (process.getBuiltinModule?.(name) ?? createRequire(process.execPath)(name)) as Builtins[Name]);
}
