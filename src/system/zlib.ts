import { onDemand } from './builtins.js';

export const zlib = onDemand('node:zlib');
