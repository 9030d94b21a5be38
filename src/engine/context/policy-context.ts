import type { Context, Session } from "../api/policy.js";
import type { State } from "../../services/state.js";
import type { Json } from "../../system/data.js";
import type { Scene } from "./scene.js";

/** One policy's view of a scene. Its functions work when taken off it, and `JSON.stringify` shows only the plain data. */
export class PolicyContext implements Context {
  eventType: string;
  toolName: string | undefined;
  toolInput: Json | undefined;
  agent: string;
  cli: string;
  payload: Json;
  session: Session;
  projectRoot: string;
  readonly #scene: Scene;
  readonly #owner: string;

  constructor(
    scene: Scene,
    owner: string,
    public params: Json,
  ) {
    const { event } = scene;
    this.eventType = event.type;
    this.toolName = event.toolName;
    this.toolInput = event.toolInput;
    this.agent = this.cli = scene.place.agent ?? "claude";
    this.payload = event.payload;
    this.session = scene.session;
    this.projectRoot = scene.place.projectRoot;
    this.#scene = scene;
    this.#owner = owner;
  }

  get state(): State {
    const state = this.#scene.world.state(this.session.sessionId);
    const prefix = `${this.#owner}--`;
    return {
      get: (key) => state.get(prefix + key),
      set: (key, value) => state.set(prefix + key, value),
      update: (key, change) => state.update(prefix + key, change),
      first: (key) => state.first(prefix + key),
      append: (key, item) => state.append(prefix + key, item),
      items: (key, maxBytes) => state.items(prefix + key, maxBytes),
    };
  }

  get commands(): Context["commands"] {
    return this.#scene.analysis().commands;
  }

  get effects(): Context["effects"] {
    return this.#scene.analysis().effects;
  }

  get effectsOf(): Context["effectsOf"] {
    return this.#scene.effectsOf;
  }

  get acts(): Context["acts"] {
    return this.#scene.analysis().acts;
  }

  get conversation(): Context["conversation"] {
    return this.#scene.conversation();
  }

  get analyze(): Context["analyze"] {
    return this.#scene.analyze;
  }

  get git(): Context["git"] {
    return this.#scene.git();
  }

  get transcript(): Context["transcript"] {
    return this.#scene.transcript();
  }

  get llm(): Context["llm"] {
    return this.#scene.llm();
  }

  get world(): Context["world"] {
    return this.#scene.world;
  }

  get trusted(): Context["trusted"] {
    return this.#scene.place.trusted;
  }

  get policyFiles(): Context["policyFiles"] {
    return this.#scene.place.policyFiles;
  }

  get findings(): Context["findings"] {
    return this.#scene.findings;
  }

  get sanitizers(): Context["sanitizers"] {
    return this.#scene.place.sanitizers ?? {};
  }

  get findSecrets(): Context["findSecrets"] {
    return this.#scene.secrets();
  }

  get mask(): Context["mask"] {
    return this.#scene.mask;
  }

  get cite(): Context["cite"] {
    return this.#scene.cite;
  }

  get timeLeftMs(): Context["timeLeftMs"] {
    return this.#scene.timeLeftMs;
  }
}
