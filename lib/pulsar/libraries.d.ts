// Types for etch and atom-select-list, which ship none.

declare module 'etch' {
  export interface VirtualNode {
    readonly tag: unknown;
  }
  interface Component {
    render(): VirtualNode;
    update(): Promise<void>;
  }
  const etch: {
    dom(tag: string, props: object | null, ...children: unknown[]): VirtualNode;
    initialize(component: Component): void;
    update(component: Component): Promise<void>;
    updateSync(component: Component): void;
    destroySync(component: Component): void;
  };
  export default etch;
}

declare module 'atom-select-list' {
  interface Props<T> {
    items: readonly T[];
    maxResults?: number;
    infoMessage?: string;
    emptyMessage?: string;
    elementForItem(item: T): HTMLElement;
    filterKeyForItem(item: T): string;
    didConfirmSelection(item: T): void;
    didCancelSelection(): void;
  }
  export default class SelectList<T> {
    constructor(props: Props<T>);
    readonly element: HTMLElement;
    focus(): void;
    destroy(): Promise<void>;
  }
}
