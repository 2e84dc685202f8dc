import { checkChoice, checkOptions } from "@sojourn/core/internal";
import { DISPLAY } from "../display/display";
import { type Comm, host } from "../host";
import { liftBuffers, placeBuffers } from "../protocol/buffers";
import { type MimeBundle, MODULE, type Snapshot } from "../protocol/mime";
import { isJson, type Json } from "../protocol/json";
import { createFrame, type Frame, type Part } from "./frame";
import type { Change, Widget } from "./types";

/** One kind of widget: its classes in the front end, and how its properties map to their state. */
export interface WidgetSpec<Props> {
  model: string;
  /** Null for a model that is never shown by itself. */
  view: string | null;
  module: { name: string; version: string };
  /** Throws on invalid properties, and returns them clamped to their ranges. */
  check?(props: Props): Props;
  toState(props: Props): Json;
  /** The properties that a change of state from the front end asks for. */
  fromState?(changes: Json, props: Props): Partial<Props>;
  /** Handles a custom message from the front end. */
  onCustom?(content: Json, buffers: readonly Uint8Array[]): void;
  onClose?(): void;
  snapshot?(props: Props): Snapshot;
  /** State keys that a snapshot ignores, so that changing them does not postpone one. */
  transientKeys?: readonly string[];
}

/** Every open widget, so that a reloaded front end can ask for their states. */
const openWidgets = new Map<string, Synced<object>>();

const same = (a: unknown, b: unknown): boolean =>
  Object.is(a, b) ||
  (Array.isArray(a) &&
    Array.isArray(b) &&
    a.length === b.length &&
    a.every((item, k) => Object.is(item, b[k])));

/** A number that was only rounded is not sent back, since that would move a slider in mid-drag. */
const onlyRounded = (value: unknown, known: unknown): boolean =>
  typeof known === "number" && value === Number(known.toPrecision(13));

/** Properties kept in step with a model in the front end, by version 2.1 of the widget protocol. */
export class Synced<Props extends object> implements Widget<Props> {
  readonly parents = new Set<Synced<object>>();
  /** The request in which it was last displayed. */
  shownIn?: string;
  #props: Props;
  #state: Json;
  #frame?: Frame;
  readonly #spec: WidgetSpec<Props>;
  readonly #comm: Comm;
  readonly #observers = new Set<{ key: string; callback: (change: never) => unknown }>();

  constructor(spec: WidgetSpec<Props>, defaults: Props, given: Partial<Props> = {}) {
    checkOptions(given, Object.keys(defaults));
    this.#spec = spec;
    this.#props = this.#checked(defaults, given);
    this.#state = spec.toState(this.#props);
    const { buffers, ...data } = liftBuffers(this.fullState());
    this.#comm = host.openComm("jupyter.widget", data, { version: "2.1.0" }, buffers);
    this.#comm.onMessage = (message, received) => this.#receive(message, received);
    this.#comm.onClose = () => this.close();
    openWidgets.set(this.id, this as Synced<object>);
    for (const key of Object.keys(defaults) as (keyof Props)[]) {
      const set = (value: unknown): void => this.set({ [key]: value } as Partial<Props>);
      Object.defineProperty(this, key, { get: () => this.#props[key], set, enumerable: true });
    }
  }

  get id(): string {
    return this.#comm.id;
  }

  /** How other widgets' state refers to it. */
  get reference(): string {
    return `IPY_MODEL_${this.id}`;
  }

  set(changes: Partial<Props>): void {
    checkOptions(changes, Object.keys(this.#props));
    this.#apply(this.#checked(this.#props, changes));
  }

  observe(first: unknown, second?: unknown): () => void {
    const [name, callback] = second ? [first, second] : ["value", first];
    const key = checkChoice("property", name, Object.keys(this.#props));
    const observer = { key, callback: callback as (change: never) => unknown };
    this.#observers.add(observer);
    return () => void this.#observers.delete(observer);
  }

  close(): void {
    if (!openWidgets.delete(this.id)) return;
    this.#comm.close();
    this.#observers.clear();
    this.#spec.onClose?.();
    this.#frame?.close();
  }

  sendCustom(content: Json): void {
    this.#comm.send({ method: "custom", content });
  }

  /** Runs a user's callback. It can be interrupted, and its error shows beneath the widget. */
  attempt(callback: () => unknown): void {
    const fail = (error: unknown): void => {
      const frames = this.#frames();
      for (const frame of frames) frame.showError(error);
      if (frames.length === 0) console.error(error);
    };
    try {
      const result = host.guard(callback);
      if (result instanceof Promise) result.catch(fail);
    } catch (error) {
      fail(error);
    }
  }

  fullState(): Json {
    const { model, view, module } = this.#spec;
    return {
      _model_name: model,
      _model_module: module.name,
      _model_module_version: module.version,
      _view_name: view,
      _view_module: module.name,
      _view_module_version: module.version,
      ...this.#state,
    };
  }

  snapshot(): Snapshot {
    return this.#spec.snapshot?.(this.#props) ?? { caption: "" };
  }

  needsExtension(): boolean {
    const isInside = (part: Synced<object>): boolean =>
      part === (this as Synced<object>) || [...part.parents].some(isInside);
    return [...openWidgets.values()].some((one) => one.#spec.module === MODULE && isInside(one));
  }

  [DISPLAY](): MimeBundle {
    this.shownIn = host.request;
    return (this.#frame ??= createFrame(this, createPart)).bundle();
  }

  #frames(): Frame[] {
    return [
      ...(this.#frame ? [this.#frame] : []),
      ...[...this.parents].flatMap((parent) => parent.#frames()),
    ];
  }

  #checked(props: Props, changes: Partial<Props>): Props {
    const given = Object.entries(changes).filter(([, value]) => value !== undefined);
    const next = { ...props, ...Object.fromEntries(given) };
    return this.#spec.check?.(next) ?? next;
  }

  #send(method: string, changes: Json): void {
    const { buffers, ...data } = liftBuffers(changes);
    this.#comm.send({ method, ...data }, buffers);
  }

  /** Stores `props`, sends the front end what differs from `known`, then calls the observers. */
  #apply(props: Props, known: Json = this.#state): void {
    const old = this.#props;
    this.#props = props;
    this.#state = this.#spec.toState(props);
    const updates = Object.entries(this.#state).filter(
      ([key, value]) => !same(value, known[key]) && !onlyRounded(value, known[key]),
    );
    if (updates.length > 0) this.#send("update", Object.fromEntries(updates));
    const isTransient =
      updates.length > 0 && updates.every(([key]) => this.#spec.transientKeys?.includes(key));
    for (const frame of isTransient ? [] : this.#frames()) frame.touch();
    for (const { key, callback } of [...this.#observers]) {
      const change: Change<unknown> = { value: (props as Json)[key], previous: (old as Json)[key] };
      if (!same(change.value, change.previous)) this.attempt(() => callback(change as never));
    }
  }

  #receive(
    { method, state, buffer_paths: paths, content }: Json,
    buffers: readonly Uint8Array[],
  ): void {
    if (method === "request_state") return this.#send("update", this.fullState());
    for (const frame of this.#frames()) frame.showError();
    if (method === "custom" && isJson(content)) {
      this.attempt(() => this.#spec.onCustom?.(content, buffers));
    }
    if (method !== "update" || !isJson(state)) return;
    placeBuffers(state, paths, buffers);
    // The echo goes first, or a slider that has moved on meanwhile would jump back.
    this.#send("echo_update", state);
    let props = this.#props;
    this.attempt(() => (props = this.#checked(props, this.#spec.fromState?.(state, props) ?? {})));
    this.#apply(props, { ...this.#state, ...state });
  }
}

function createPart(name: string, module: WidgetSpec<Json>["module"], state: Json): Part {
  const toState = (props: Json): Json => ({ ...props });
  return new Synced({ model: `${name}Model`, view: `${name}View`, module, toState }, state);
}

/** Whether `value` is a widget that the running cell has already displayed. */
export function isOnShow(value: unknown): boolean {
  return value instanceof Synced && host.request !== undefined && value.shownIn === host.request;
}

/** Serves the comm on which a reloaded page asks for the state of every widget at once. */
export function serveWidgetStates(comm: Comm): void {
  comm.onMessage = ({ method }) => {
    if (method !== "request_states") return;
    const states = [...openWidgets].map(([id, widget]) => {
      const state = widget.fullState();
      return [
        id,
        {
          model_name: state._model_name,
          model_module: state._model_module,
          model_module_version: state._model_module_version,
          state,
        },
      ];
    });
    const { state, buffer_paths, buffers } = liftBuffers(Object.fromEntries(states));
    comm.send({ method: "update_states", states: state, buffer_paths }, buffers);
  };
}
