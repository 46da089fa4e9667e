import { beforeEach, expect, test } from 'vitest';
import { normalPath } from '../../src/library/paths.js';
import { WINDOWS } from '../../src/system/platform.js';
import { simulatePlatform } from '../support/open.js';

beforeEach(() => simulatePlatform(WINDOWS));

test('on Windows, a path of a request may have backslashes', () => {
  expect(['art\\i.psd', 'a\\..\\b/c\\'].map(normalPath)).toEqual(['art/i.psd', 'b/c/']);
});

test.each(['..\\other/x', 'a\\..\\..\\x', '\\x', 'C:\\elsewhere\\f', 'C:f', '\\\\server\\share\\f', '\\\\?\\C:\\f'])(
  'on Windows, %s does not start from the top',
  (path) => {
    expect(() => normalPath(path)).toThrow(expect.objectContaining({ code: 'OUTSIDE_REPOSITORY' }));
  },
);
