import type { ByteString } from '../base/bytes.js';
import { COST } from './costs.js';
import { accepts, DIRECTORIES, STAR, type Token } from './glob.js';

const NODE_BYTES = 250;

/**
 * A position in many globs at once: those that begin with the same tokens share a node, so ten thousand `*.ext`
 * rules are one position until the dot.
 */
export class TrieNode {
  /** The globs that pass through here, and once the node is expanded, only those that end here. */
  globs: number[] = [];
  isExpanded = false;
  /** The children that one certain byte leads to. */
  exact: Map<Token, TrieNode> | undefined = undefined;
  /** The children behind wildcards and sets of bytes. */
  others: TrieNode[] | undefined = undefined;
  /** Where a wildcard that has led here stays after one more byte. */
  afterSlash: TrieNode | undefined = undefined;
  afterOther: TrieNode | undefined = undefined;
  /** The latest step that reached this node. */
  reachedIn = 0;

  constructor(
    readonly id: number,
    readonly depth: number,
    /** What leads here. */
    readonly token: Token,
  ) {}
}

/** Globs as a tree of their tokens, which grows only where texts lead. */
export class GlobTrie {
  /** The work done so far. */
  steps = 0;
  bytes = 0;
  /** Whether the byte of the latest step is a slash or one that a glob names. All others lead to the same positions. */
  isSingledOut = false;
  private size = 0;
  private latestStep = 0;
  private reached: TrieNode[] = [];

  constructor(private readonly globs: readonly (readonly Token[])[]) {}

  /** The positions before any byte. */
  start(): TrieNode[] {
    const root = this.newNode(0, '');
    root.globs = [...this.globs.keys()];
    this.beginStep();
    this.reach(root);
    return this.skipWildcards();
  }

  /** The positions after one more byte. */
  step(positions: readonly TrieNode[], byte: ByteString): TrieNode[] {
    this.beginStep();
    this.isSingledOut = byte === '/';
    for (let i = 0; i < positions.length; i++) {
      const { afterSlash, afterOther, exact, others } = positions[i];
      this.reach(byte === '/' ? afterSlash : afterOther);
      const child = exact?.get(byte);
      if (child) this.reachByByte(child);
      if (others === undefined) continue;
      this.steps += COST.byteTest * others.length;
      for (let j = 0; j < others.length; j++) {
        const { token } = others[j];
        if (typeof token === 'string' && accepts(token, byte)) this.reachByByte(others[j]);
      }
    }
    this.steps += COST.visit * positions.length;
    return this.skipWildcards();
  }

  /** Whether `positions` are the very nodes that the latest step reached, in any order. */
  areLatest(positions: readonly TrieNode[]): boolean {
    this.steps += positions.length;
    if (positions.length !== this.reached.length) return false;
    for (let i = 0; i < positions.length; i++) if (positions[i].reachedIn !== this.latestStep) return false;
    return true;
  }

  private beginStep(): void {
    this.latestStep++;
    this.reached = [];
  }

  private reach(node: TrieNode | undefined): void {
    if (node === undefined || node.reachedIn === this.latestStep) return;
    node.reachedIn = this.latestStep;
    this.reached.push(node);
  }

  private reachByByte(node: TrieNode): void {
    this.isSingledOut = true;
    this.reach(node);
  }

  /** Also reaches the nodes behind wildcards that take nothing. */
  private skipWildcards(): TrieNode[] {
    const { reached } = this;
    for (let i = 0; i < reached.length; i++) {
      if (!reached[i].isExpanded) this.expand(reached[i]);
      const { others } = reached[i];
      if (others === undefined) continue;
      this.steps += others.length;
      for (let j = 0; j < others.length; j++) if (typeof others[j].token !== 'string') this.reach(others[j]);
    }
    this.steps += COST.visit * reached.length;
    return reached;
  }

  private expand(node: TrieNode): void {
    const { globs, depth } = node;
    node.globs = [];
    node.isExpanded = true;
    this.steps += COST.handDown * globs.length;
    let others: Map<Token, TrieNode> | undefined;
    for (let i = 0; i < globs.length; i++) {
      const tokens = this.globs[globs[i]];
      if (tokens.length === depth) {
        node.globs.push(globs[i]);
        continue;
      }
      const token = tokens[depth];
      const isExact = typeof token === 'string' && token.length === 1;
      const children = (isExact ? node.exact : others) ?? new Map<Token, TrieNode>();
      if (isExact) node.exact = children;
      else others = children;
      const child = children.get(token);
      if (child) child.globs.push(globs[i]);
      else children.set(token, this.newChild(depth + 1, token, globs[i]));
    }
    if (others) node.others = [...others.values()];
    this.bytes += NODE_BYTES;
  }

  private newChild(depth: number, token: Token, glob: number): TrieNode {
    const node = this.newNode(depth, token);
    node.globs = [glob];
    if (typeof token === 'string') return node;
    if (token !== STAR) node.afterSlash = node;
    node.afterOther = node;
    if (token === DIRECTORIES) {
      // Inside a component it can go on only after that component's slash.
      const inside = this.newNode(depth, token);
      inside.afterSlash = node;
      inside.afterOther = inside;
      node.afterOther = inside;
    }
    return node;
  }

  private newNode(depth: number, token: Token): TrieNode {
    this.steps += COST.trieNode;
    this.bytes += NODE_BYTES;
    return new TrieNode(++this.size, depth, token);
  }
}
