import { type Layer, layerName } from '../../attributes/layer.js';
import type { ByteString } from '../../base/bytes.js';
import { isAsciiBuffer, isUtf8, toBuffer } from '../../system/buffers.js';
import type { Reporter } from './reporter.js';

type Encoding = 'utf8' | 'other';

/**
 * Hints when patterns and paths are in different encodings, as when an editor saved one of them in a code page.
 * Bytes that are not UTF-8 are no fault by themselves, so it stays silent while the two sides agree.
 */
export class EncodingWatch {
  private readonly ofPaths = new Set<Encoding>();
  private readonly ofFiles = new Map<ByteString, Encoding>();

  constructor(private readonly reporter: Reporter) {}

  notePaths(bytes: Uint8Array): void {
    if (!isAsciiBuffer(bytes)) this.ofPaths.add(isUtf8(bytes) ? 'utf8' : 'other');
  }

  noteLayer(layer: Layer): void {
    const { file } = layer;
    if (!file?.scan.hasPatternsBeyondAscii || file.savingFaults.length > 0 || this.ofFiles.has(layerName(layer)))
      return;
    this.ofFiles.set(layerName(layer), isUtf8(toBuffer([...file.patternsBeyondAscii()].join('\n'))) ? 'utf8' : 'other');
  }

  report(): void {
    for (const [name, encoding] of this.ofPaths.size === 1 ? this.ofFiles : []) {
      if (this.ofPaths.has(encoding)) continue;
      const [odd, sound] =
        encoding === 'other' ? [`patterns in '${name}'`, 'the paths'] : ['paths', `the patterns in '${name}'`];
      this.reporter.report(
        'hint',
        `some ${odd} are not UTF-8, though ${sound} are, and git compares bytes; convert them from their code page`,
      );
    }
  }
}
