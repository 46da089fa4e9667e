// The steps that work on a run of bytes costs. A step is about 10 ns.

/** A search or comparison that V8 does natively, such as `indexOf`: 16 bytes a step. */
export const stepsToSearch = (bytes: number): number => bytes >> 4;
/** `startsWith`, which compares one byte at a time: 8 bytes a step. */
export const stepsToCompare = (bytes: number): number => bytes >> 3;
/** Joining, folding or hashing: 4 bytes a step. */
export const stepsToCopy = (bytes: number): number => bytes >> 2;
/** A loop of ours that looks at each byte: 2 bytes a step. */
export const stepsToScan = (bytes: number): number => bytes >> 1;

/** The memory of a decoded text, which may take two bytes for each character. */
export const bytesOfText = (text: string): number => 2 * text.length;
