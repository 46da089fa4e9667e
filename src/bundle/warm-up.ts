// Run by the build. V8 saves only the bytecode of functions that have run, so this runs the command on a tiny repository.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { deflateSync } from 'node:zlib';
import type { ByteString } from '../base/bytes.js';
import { digest, type ObjectId, SHA1 } from '../git/hash.js';
import { type ObjectType, objectHeader } from '../git/objects/object.js';
import { toBuffer } from '../system/buffers.js';
import { codeCachePath, launch } from './launch.js';

const top = mkdtempSync(join(tmpdir(), 'check-attr-build-'));

function write(name: string, content: string | Buffer): void {
  mkdirSync(dirname(join(top, '.git', name)), { recursive: true });
  writeFileSync(join(top, '.git', name), content);
}

function store(type: ObjectType, content: ByteString): ObjectId {
  const object = toBuffer(objectHeader({ type, size: content.length }) + content);
  const id = digest(SHA1, '', object);
  write(`objects/${id.slice(0, 2)}/${id.slice(2)}`, deflateSync(object));
  return id;
}

const entry = (modeAndName: string, id: ObjectId): ByteString =>
  `${modeAndName}\0${Buffer.from(id, 'hex').toString('latin1')}`;
const rules = entry('100644 .gitattributes', store('blob', '*.[ch] text eol=lf\n/d/** binary\n'));
const tree = store('tree', rules + entry('40000 d', store('tree', rules)));
write('refs/heads/main', store('commit', `tree ${tree}\n\n`));
write('HEAD', 'ref: refs/heads/main\n');
write('config', '[core]\n\trepositoryformatversion = 0\n\tbare = false\n');
write('info/attributes', '*.h diff=cpp\n');

// The builder's own git settings must not be able to fail the build.
process.env = { GIT_CONFIG_NOSYSTEM: '1', GIT_ATTR_NOSYSTEM: '1' };
process.argv.splice(2, Number.POSITIVE_INFINITY, '-C', top, '--source=HEAD', '-az', '--stdin');
const script = launch('check-attr');
process.on('exit', () => {
  writeFileSync(codeCachePath('check-attr'), script.createCachedData());
  rmSync(top, { recursive: true });
});
