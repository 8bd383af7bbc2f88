// Shows a web page in a sandboxed webview.

import type { Page } from '../model/editor';
import { Emitter, type Disposable } from '../model/events';
import { element } from '../render/hiccup';

/** In memory only, and without the editor's cookies, storage and `atom:` protocol. */
const PARTITION = 'sodalite-pages';
const BLANK = 'data:text/html;charset=utf-8,';

interface Webview extends HTMLElement {
  executeJavaScript(code: string): Promise<unknown>;
}

interface Remote {
  session: {
    fromPartition(name: string): {
      setPermissionRequestHandler(
        handler: (page: unknown, permission: string, answer: (granted: boolean) => void) => void,
      ): void;
    };
  };
}

/** By default Electron grants every permission, such as the camera or opening other programs. */
function denyPermissions(): void {
  // This must be Pulsar's own copy of the module, because its main process answers no other.
  const { session } = window.require('@electron/remote') as Remote;
  session.fromPartition(PARTITION).setPermissionRequestHandler((_, __, answer) => answer(false));
}

/** A webview runs in its own process. An iframe would share ours, in which workers have Node. */
function webview({ content }: Page, onFailure: (reason: string) => void): HTMLElement {
  denyPermissions();
  const view = document.createElement('webview') as Webview;
  view.setAttribute('partition', PARTITION);
  view.setAttribute(
    'webpreferences',
    'sandbox=yes,contextIsolation=yes,nodeIntegrationInWorker=no',
  );
  view.setAttribute('src', 'url' in content ? content.url : BLANK);
  view.addEventListener('did-fail-load', (event) => {
    const { isMainFrame, errorDescription } = event as Event & Record<string, unknown>;
    if (isMainFrame && errorDescription && errorDescription !== 'ERR_ABORTED')
      onFailure(String(errorDescription));
  });
  if ('html' in content) {
    // A URL holds 2 MB at most. The page starts blank again whenever its pane is moved.
    const write = `if (location.href === ${JSON.stringify(BLANK)} && !window.sodaliteWritten) {
      window.sodaliteWritten = true;
      document.open();
      document.write(${JSON.stringify(content.html)});
      document.close();
    }`;
    // It rejects when the pane is closed meanwhile.
    view.addEventListener('dom-ready', () => void view.executeJavaScript(write).catch(() => {}));
  }
  return view;
}

/** A pane item with a web page. It is not restored with the window. */
export class PagePane {
  readonly element = element(['div.sodalite-page', { tabindex: -1 }]);
  private readonly events = new Emitter<{ destroy: undefined; retitle: string }>();

  constructor(private page: Page) {
    this.draw();
  }

  get key(): string | undefined {
    return this.page.key;
  }

  show(page: Page): void {
    const isSame = JSON.stringify(page.content) === JSON.stringify(this.page.content);
    this.page = page;
    this.events.emit('retitle', page.title);
    if (page.reload || !isSame) this.draw();
  }

  getTitle(): string {
    return this.page.title;
  }

  getIconName(): string {
    return 'browser';
  }

  onDidChangeTitle(listener: (title: string) => void): Disposable {
    return this.events.on('retitle', listener);
  }

  onDidDestroy(listener: () => void): Disposable {
    return this.events.on('destroy', listener);
  }

  destroy(): void {
    this.element.replaceChildren();
    this.events.emit('destroy', undefined);
    this.events.clear();
  }

  private draw(): void {
    if (this.page.waits)
      this.showLoadButton('The REPL asks to show a page that is not on this machine.', 'Load');
    else this.load();
  }

  private load(): void {
    const view = webview(this.page, (reason) =>
      this.showLoadButton(`The page did not load (${reason}).`, 'Try again'),
    );
    this.element.replaceChildren(view);
  }

  private showLoadButton(message: string, action: string): void {
    const { content } = this.page;
    this.element.replaceChildren(
      element([
        'div.sodalite-page-offer',
        ['p', message],
        'url' in content && ['p', ['code', content.url]],
        ['button.btn.btn-primary', { onclick: () => this.load() }, action],
      ]),
    );
  }
}
