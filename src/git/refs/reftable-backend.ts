import { type ByteString, compareBytes } from '../../base/bytes.js';
import { corrupt } from '../../base/errors.js';
import { readText } from '../../system/files.js';
import { hasVanished, withFile } from '../file-pool.js';
import { type HashFormat, isNullId } from '../hash.js';
import type { LogEntry, RefBackend, RefValue } from './backend.js';
import { Reftable, type TableRecord } from './reftable.js';

/** How often to read the list again while compaction keeps replacing tables. */
const MOST_RETRIES = 5;

/** Refs in a stack of reftables, where a newer table overrides an older one. */
export class ReftableBackend implements RefBackend {
  constructor(
    private readonly directory: ByteString,
    private readonly hash: HashFormat,
    private readonly checkPath: (path: ByteString) => void,
  ) {}

  read(name: ByteString): RefValue | undefined {
    return this.merge(
      (table) => table.refsFrom(name),
      (key) => key === name,
    ).get(name);
  }

  list(prefix: ByteString): Map<ByteString, RefValue> {
    return this.merge(
      (table) => table.refsFrom(prefix),
      (key) => key.startsWith(prefix),
    );
  }

  log(name: ByteString): LogEntry[] | undefined {
    const prefix = `${name}\0`;
    const records = [
      ...this.merge(
        (table) => table.logsFrom(prefix),
        (key) => key.startsWith(prefix),
      ),
    ];
    if (records.length === 0) return undefined;
    const entries = records.sort(([a], [b]) => compareBytes(a, b)).map(([, entry]) => entry);
    // An entry from nothing to nothing only marks that the log exists.
    return entries.filter(({ oldId, newId }) => !isNullId(oldId) || !isNullId(newId));
  }

  private merge<Value>(
    seek: (table: Reftable) => Iterable<TableRecord<Value>>,
    isWanted: (key: ByteString) => boolean,
  ): Map<ByteString, Value> {
    for (let retries = 0; ; retries++) {
      const merged = new Map<ByteString, Value>();
      try {
        for (const path of this.tables()) {
          withFile(path, (file) => {
            for (const [key, value] of seek(new Reftable(file, this.hash))) {
              if (!isWanted(key)) break;
              if (value === null) merged.delete(key);
              else merged.set(key, value);
            }
          });
        }
        return merged;
      } catch (error) {
        if (!hasVanished(error) || retries >= MOST_RETRIES) throw error;
      }
    }
  }

  /** The oldest first. */
  private tables(): ByteString[] {
    const list = `${this.directory}/reftable/tables.list`;
    const names = (readText(list) ?? '').split('\n').filter(Boolean);
    if (names.some((name) => /[/\\\0]/.test(name))) throw corrupt(`'${list}'`, 'it names a file outside its directory');
    const paths = names.map((name) => `${this.directory}/reftable/${name}`);
    for (const path of paths) this.checkPath(path);
    return paths;
  }
}
