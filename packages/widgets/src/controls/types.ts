export interface Change<T> {
  value: T;
  previous: T;
}

/** A control or view in a notebook, whose properties stay in step with the page. */
export interface Widget<Props = object> {
  /** The id of its model in the widget protocol. */
  readonly id: string;
  /**
   * Changes several properties in one message.
   * @param changes - The new values, by property name.
   * @throws InputError if a property is unknown or invalid.
   */
  set(changes: Partial<Props>): void;
  /**
   * Watches `value`, or the property named before `callback`. Returns a function that stops it.
   * @param callback - Called with the new and the previous value, after each change.
   * @throws InputError if the widget has no such property.
   * @example load.observe(({ value }) => console.log(value));
   */
  observe(
    callback: (change: Change<Props extends { value: infer T } ? T : never>) => unknown,
  ): () => void;
  observe<Key extends keyof Props>(
    property: Key,
    callback: (change: Change<Props[Key]>) => unknown,
  ): () => void;
  /** Removes it from the page and frees it. */
  close(): void;
}

/** A widget whose properties are read and set directly, as in `slider.value = 3`. */
export type Live<Props> = Widget<Props> & Props;

/** Any widget at all. */
export type AnyWidget = Pick<Widget, "id" | "close">;

export interface Described {
  /** Its label, shown as text and never as HTML. "" by default. */
  description: string;
  disabled: boolean;
}
