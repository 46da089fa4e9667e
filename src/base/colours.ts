import type { Colors } from 'picocolors/types.js';

export type Colours = Pick<Colors, 'isColorSupported' | 'blue' | 'bold' | 'cyan' | 'dim' | 'green' | 'red' | 'yellow'>;

export const NO_COLOURS: Colours = {
  isColorSupported: false,
  blue: String,
  bold: String,
  cyan: String,
  dim: String,
  green: String,
  red: String,
  yellow: String,
};
