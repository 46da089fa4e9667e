// Values sent through blocking pipes, each after its length.
import { readSync, writeFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';

function readExactly(fd, length) {
  const bytes = Buffer.allocUnsafe(length);
  for (let filled = 0; filled < length; ) {
    const count = readSync(fd, bytes, filled, length - filled, null);
    if (count === 0) return undefined;
    filled += count;
  }
  return bytes;
}

/** Returns `undefined` when the other side has gone. */
export function receive(fd) {
  const header = readExactly(fd, 4);
  const bytes = header && readExactly(fd, header.readUInt32BE());
  return bytes && deserialize(bytes);
}

export function send(fd, value) {
  const [header, bytes] = [Buffer.alloc(4), serialize(value)];
  header.writeUInt32BE(bytes.length);
  writeFileSync(fd, Buffer.concat([header, bytes]));
}
