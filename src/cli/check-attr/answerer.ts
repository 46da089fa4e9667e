import type { Directory } from '../../attributes/directory.js';
import type { Layer } from '../../attributes/layer.js';
import type { Resolver } from '../../attributes/resolver.js';
import type { ByteString } from '../../base/bytes.js';
import type { Pacer } from '../../base/pacer.js';
import { isNormal } from '../../base/paths.js';
import { quotePath } from '../../base/quoting.js';
import type { Repository } from '../../git/repository.js';
import { pathFromTop } from '../../git/user-paths.js';
import { chooseSource, openSource, type SourceRequest } from '../../sources/choose.js';
import { openResolver } from '../../sources/query.js';
import { formatMode, OBJECT_MODE, type Source } from '../../sources/source.js';
import { modeOnDisk } from '../../sources/work-tree.js';
import type { Output } from '../output.js';
import { alikeDirectory } from './alike-directory.js';
import { type AnswerLines, linePresenter, lineTail, type Question } from './answer-lines.js';
import { DirectoryTable } from './directory-table.js';
import type { EncodingWatch } from './encoding-watch.js';
import type { Reporter } from './reporter.js';

export interface Session {
  readonly repository: Repository;
  /** Its budget is renewed for each path, since input may be endless. */
  readonly pacer: Pacer;
  readonly request: SourceRequest;
  readonly question: Question;
  readonly output: Output;
  readonly reporter: Reporter;
  readonly encodings: EncodingWatch;
}

function noteLayers(layers: readonly Layer[], { reporter, encodings }: Session): void {
  for (const layer of layers) {
    reporter.warnAbout(layer);
    encodings.noteLayer(layer);
  }
}

/** Prints the answers for paths, and the warnings that git would print on the way to each. */
export class Answerer {
  private current: Directory<AnswerLines>;
  private loading: Promise<unknown> | undefined = undefined;
  /** The directories of the resolver's present era. There is none while the input is sorted. */
  private table: DirectoryTable<Directory<AnswerLines>> | undefined = undefined;
  private tableEra = 0;

  /** Git reads no attribute file, and finds no fault with one, until it has accepted a first path. */
  static async open(session: Session, firstPath: ByteString): Promise<Answerer> {
    const { repository, request, question, reporter, pacer } = session;
    pathFromTop(firstPath, repository);
    const hint = (message: ByteString): void =>
      reporter.report('hint', `${message}, so git finds no attribute files in it`);
    const source = openSource(repository, await chooseSource(repository, request, pacer, hint));
    const resolver = await openResolver({ repository, source, pacer }, linePresenter(question, pacer.budget));
    noteLayers(resolver.topLayers, session);
    return new Answerer(session, source, resolver);
  }

  private constructor(
    private readonly session: Session,
    private readonly source: Source,
    private readonly resolver: Resolver<AnswerLines>,
  ) {
    this.current = resolver.top;
  }

  /** Answers for any path, as the user gave it. */
  async answer(given: ByteString): Promise<void> {
    const { repository, question, output } = this.session;
    if (this.loading) await this.loading;
    this.loading = undefined;
    this.session.pacer.budget.renew();
    const path = pathFromTop(given, repository);
    const { tails } = this.enter(await this.resolver.directoryFor(path)).answer(path);
    const shown = question.nulTerminated ? given : quotePath(given, { escapeHighBytes: repository.quotesHighBytes });
    const withMode = tails.map((tail, i) => (question.names[i] === OBJECT_MODE ? this.modeTail(path) : tail));
    for (const tail of withMode) output.write(shown + tail);
  }

  /**
   * The directory that the input names from `start` to `end`, or one that answers alike, if that is relative and
   * normalised and needs no waiting. Else use `answer`. `text` and `view` are the same input.
   */
  plainDirectory(text: ByteString, view: DataView, start: number, end: number): Directory<AnswerLines> | undefined {
    const { resolver } = this;
    if (this.tableEra !== resolver.era) {
      this.tableEra = resolver.era;
      this.table = new DirectoryTable();
    }
    const known = this.table?.get(view, start, end - start);
    if (known !== undefined) resolver.comeBackTo(known);
    const directory = known ?? this.newDirectory(text.slice(start, end));
    if (directory === undefined) return undefined;
    if (known === undefined) this.table?.add(view, start, end - start, directory);
    return this.enter(directory);
  }

  /** Call when the caller may be waiting for our answers: it can now edit files, and git would see that. */
  pause(): void {
    if (this.source.kind === 'work-tree') this.resolver.forgetOtherDirectories();
  }

  private newDirectory(given: ByteString): Directory<AnswerLines> | undefined {
    const path = this.session.repository.location.prefix + given;
    if (path.startsWith('/') || !isNormal(path)) return undefined;
    // Only the index knows, without reading more, that no attribute file lies below a directory.
    const alike = this.table && this.source.kind === 'index' ? alikeDirectory(this.resolver.top, path) : undefined;
    const directory = alike ? this.resolver.comeBackTo(alike) : this.resolver.find(path);
    if (!(directory instanceof Promise)) return directory;
    this.loading = directory;
    return undefined;
  }

  // Git keeps only the files of the current path's directories, and warns again whenever it reads one again.
  private enter(directory: Directory<AnswerLines>): Directory<AnswerLines> {
    const previous = this.current;
    this.current = directory;
    if (directory.innermost === previous.innermost || !directory.innermost?.isNotable) return directory;
    noteLayers(directory.nestedLayers(previous.path), this.session);
    return directory;
  }

  // Git takes the mode from the disk even when it reads attributes from a tree.
  private modeTail(path: ByteString): ByteString {
    const { repository, question } = this.session;
    const mode = this.source.kind === 'index' ? this.source.modeOf(path) : modeOnDisk(repository, path);
    return lineTail(OBJECT_MODE, formatMode(mode), question);
  }
}
