import { readFileSync } from 'node:fs';
import { Script } from 'node:vm';

interface CommandModule {
  exports: { main?: () => void };
}

/** Bytecode is good only for the Node that made it. */
export const codeCachePath = (name: string): string =>
  `${__dirname}/${name}.${process.version}-${process.platform}-${process.arch}.cache`;

function compile(name: string, cachedData?: Buffer): Script {
  const filename = `${__dirname}/${name}.js`;
  return new Script(`(function (module, require) {${readFileSync(filename).toString()}\n})`, { filename, cachedData });
}

function readCodeCache(name: string): Buffer | undefined {
  try {
    return readFileSync(codeCachePath(name));
  } catch {
    return undefined;
  }
}

/** Runs a bundled command. Compiling it would take a third of a short run, so the build's bytecode is used if it fits. */
export function launch(name: string): Script {
  const command: CommandModule = { exports: {} };
  const script = compile(name, readCodeCache(name));
  script.runInThisContext()(command, require);
  command.exports.main?.();
  return script;
}
