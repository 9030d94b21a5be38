/**
 * An agent may hand one call to several of our registrations, and give it no id. The first to get it judges it. Another keeps
 * silent only for an answer that has been given, and only once, so whatever goes wrong here has a call judged twice, never skipped.
 */
import type { State } from "../services/state.js";
import { isAlive } from "../system/exec.js";
import { pause } from "../system/time-limit.js";

interface Claim {
  id: string;
  call: string;
  /** The registration that judges it, then those that have kept silent for it. */
  heardBy: string[];
  pid: number;
  time: number;
  isAnswered?: true;
}

const KEY = "claims";
/** How long the other registrations may take to be handed the same call, and how long they wait for its answer. */
const SAME_CALL_MS = 20_000;
const MOST_CLAIMS = 60;
const POLL_MS = 10;

export class Arrival {
  private readonly id = Math.random().toString(36).slice(2);

  constructor(
    private readonly state: State,
    private readonly now: () => number,
    private readonly call: string,
    private readonly registration: string,
  ) {}

  /** Resolves to false when this registration is to judge the call. */
  async isAnsweredElsewhere(): Promise<boolean> {
    const id = this.claimOrJoin();
    while (id !== this.id) {
      const claim = this.state.get<Claim[]>(KEY)?.find((own) => own.id === id);
      if (claim?.isAnswered) return true;
      if (!claim || !isAlive(claim.pid) || this.isOld(claim)) break;
      await pause(POLL_MS);
    }
    return false;
  }

  markAnswered(): void {
    this.state.update<Claim[]>(KEY, (claims = []) =>
      claims.map((claim) => (claim.id === this.id ? { ...claim, time: this.now(), isAnswered: true } : claim)),
    );
  }

  private isOld({ time }: Claim): boolean {
    return this.now() - time > SAME_CALL_MS;
  }

  /** Returns the id of the claim that covers this arrival. */
  private claimOrJoin(): string {
    const { call, registration } = this;
    let { id } = this;
    this.state.update<Claim[]>(KEY, (earlier = []) => {
      const claims = earlier.filter((claim) => !this.isOld(claim)).slice(-MOST_CLAIMS);
      const open = claims.find((claim) => claim.call === call && !claim.heardBy.includes(registration));
      if (!open) return [...claims, { id, call, heardBy: [registration], pid: process.pid, time: this.now() }];
      open.heardBy.push(registration);
      id = open.id;
      return claims;
    });
    return id;
  }
}
