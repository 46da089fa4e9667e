import { corrupt } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import type { RandomAccess } from '../file-pool.js';
import { HAND_OVER } from './hand-over.js';
import { inflateAside, inflateAt, inflateStart } from './inflate.js';
import { checkObjectSize, type InflationMeter, type ObjectType, type StoredObject } from './object.js';

const LONGEST_HEADER = 32;

export function looseObject(file: RandomAccess, work: InflationMeter): StoredObject {
  const what = `loose object '${file.name}'`;
  const start = inflateStart(file, 0, LONGEST_HEADER, what).toString('latin1', 0, LONGEST_HEADER);
  const header = /^(commit|tree|blob|tag) (0|[1-9]\d*)\0/.exec(start);
  if (!header) throw corrupt(what, 'its header cannot be read');
  const type = header[1] as ObjectType;
  const size = Number(header[2]);
  const headerBytes = header[0].length;
  return {
    info: () => ({ type, size }),
    canHandOver: () => size <= Math.min(HAND_OVER.objectBytes, LIMITS.objectBytes),
    deflated: () => ({ file, offset: 0, headerBytes }),
    read: (limit) => {
      checkObjectSize(size, what, limit);
      work.bytes += size;
      return { type, content: inflateAt(file, 0, headerBytes + size, what).content.subarray(headerBytes) };
    },
    readPaced: async () => {
      checkObjectSize(size, what);
      work.bytes += size;
      return { type, content: (await inflateAside(file, 0, headerBytes + size, what)).subarray(headerBytes) };
    },
  };
}
