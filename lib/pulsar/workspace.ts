// Implements Workspace for Pulsar: open documents, project roots and opening locations.

import path from 'node:path';
import type { TextEditor } from 'atom';
import type { Workspace, WorkspaceEvents } from '../model/editor';
import { Disposables, Emitter, type Disposable } from '../model/events';
import { fileNameOf, type Location } from '../model/text';
import type { Renderers } from '../render/registry';
import { PulsarDocument } from './document';
import { followChordsInResults } from './result-chords';
import { keepEditingOutOfResults } from './result-keys';

/** A read-only editor for text from a jar or the server. It never prompts to save. */
function readOnlyEditor({ path: file, entry, contents = '' }: Location): TextEditor {
  const name = fileNameOf(entry ?? file);
  const editor = atom.workspace.buildTextEditor({ autoHeight: false });
  editor.setText(contents);
  editor.getBuffer().clearUndoStack();
  atom.grammars.assignLanguageMode(
    editor.getBuffer(),
    atom.grammars.selectGrammar(name, contents).scopeName,
  );
  editor.setReadOnly(true);
  // For Go Back's key, which Java's source would otherwise lack.
  atom.views.getView(editor).classList.add('sodalite-read-only');
  return Object.assign(editor, {
    getTitle: () => name,
    getLongTitle: () => (entry ? `${entry} in ${path.basename(file)}` : `${file} on the server`),
    isModified: () => false,
    shouldPromptToSave: () => false,
    // It is fetched again when it is needed, not restored with the window.
    serialize: () => undefined,
  });
}

export class PulsarWorkspace extends Emitter<WorkspaceEvents> implements Workspace, Disposable {
  private readonly subscriptions = new Disposables();
  private readonly known = new Map<TextEditor, PulsarDocument>();
  private readonly readOnly = new Map<string, TextEditor>();

  constructor(private readonly renderers: Renderers) {
    super();
    const { workspace } = atom;
    this.subscriptions.add(keepEditingOutOfResults());
    this.subscriptions.add(followChordsInResults());
    this.subscriptions.add(
      workspace.onDidChangeActiveTextEditor(() => this.emit('activate', this.activeDocument())),
    );
    this.subscriptions.add(
      workspace.observeTextEditors((editor) => this.emit('open', this.documentOf(editor))),
    );
  }

  documentOf(editor: TextEditor): PulsarDocument {
    const known = this.known.get(editor);
    if (known) return known;
    const document = new PulsarDocument(editor, this.renderers);
    this.known.set(editor, document);
    document.on('close', () => this.known.delete(editor));
    document.subscriptions.add(editor.onDidSave(() => this.emit('save', document)));
    document.subscriptions.add(
      editor.onDidChangeGrammar(() => this.emit('activate', this.activeDocument())),
    );
    return document;
  }

  activeDocument(): PulsarDocument | undefined {
    const editor = atom.workspace.getActiveTextEditor();
    return editor && this.documentOf(editor);
  }

  documents(): PulsarDocument[] {
    return atom.workspace.getTextEditors().map((editor) => this.documentOf(editor));
  }

  projectRoots(): string[] {
    return atom.project.getPaths();
  }

  async open(location: Location): Promise<PulsarDocument> {
    const { line, column = 1, contents } = location;
    const target = contents === undefined ? location.path : this.readOnlyEditorFor(location);
    const editor = (await atom.workspace.open(target as string, {
      searchAllPanes: true,
      location: 'center',
    })) as TextEditor;
    if (line !== undefined) {
      editor.setCursorBufferPosition([line - 1, column - 1]);
      if (location.column === undefined) editor.moveToFirstCharacterOfLine();
      editor.scrollToCursorPosition({ center: true });
    }
    return this.documentOf(editor);
  }

  copy(text: string): void {
    atom.clipboard.write(text);
  }

  dispose(): void {
    this.subscriptions.dispose();
    for (const document of this.known.values()) document.dispose();
    this.clear();
  }

  private readOnlyEditorFor(location: Location): TextEditor {
    const key = JSON.stringify([location.path, location.entry]);
    const open = this.readOnly.get(key);
    if (open && open.getText() === location.contents) return open;
    open?.destroy();
    const editor = readOnlyEditor(location);
    this.readOnly.set(key, editor);
    editor.onDidDestroy(() => this.readOnly.delete(key));
    return editor;
  }
}
