/** What the words in a subcommand, a tool's name or a URL say about it, whoever made it. */

/** `deleteUser`, `purge_queue` and `trashbin:cleanup` are two words each. */
export const wordsIn = (name: string): string[] =>
  name
    .slice(0, 200)
    .replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, " ")
    .toLowerCase()
    .split(/[^a-z\d]+/)
    .filter(Boolean);

const list = (words: string): RegExp => new RegExp(`^(?:${words.trim().split(/\s+/).join("|")})(?:e?s)?$`);

/** These destroy whatever follows, unless that can be made again. */
const DESTROYING =
  /^(?:delete|del|destroy|drop|purge|wipe|terminate|forget|unregister|deregister|erase|nuke|obliterate|truncate|expunge|decommission|deprovision|teardown|undefine|unpublish|annihilate|rmtree|(?:delete|drop|flush|purge|wipe)(?:all|db|many|database|table|user)|flushall)$/;

/** These have everyday meanings too, so they count only beside something that lasts. */
const CLEARING =
  /^(?:remove|rm|rmr|rb|reset|clear|flush|prune|clean|cleanup|empty|expire|reinit|reinitialize|recreate|rebuild|fresh|format|revoke|rollback|uninstall|gc)$/;

const LASTING = list(`
  data database db table schema collection keyspace dataset record row document entity entities index indices vector
  volume vol disk partition pool filesystem drive storage bucket object blob share lv vg dataset pvc
  backup snapshot archive vault repo repository repositories trash trashbin history version retention
  queue topic stream offset message mail mailbox email inbox calendar event contact photo asset media library upload
  user account member tenant org organization team customer order subscription realm role
  project site app application service cluster server vm instance machine droplet node stack namespace deployment
  secret key keychain keyring credential certificate cert wallet zone domain dns device factory prod production
  resource group cloud postgres mysql mongodb redis supabase neon firestore`);

const REMAKEABLE = list(`
  cache cached build dist output tmp temp temporary package pkg dep dependency dependencies plugin extension addon module
  toolchain runtime sdk venv virtualenv image container pod alias label reaction assignee reviewer hook log lock cookie
  session completion context worktree breakpoint watch watcher proxy forward port route rule link symlink shortcut tab
  window pane buffer selection filter simulator unavailable coverage console debugger import whitespace line unused
  duplicate scroll pit preview draft config configuration setting option state stale logout sandbox highlight`);

const BENIGN = list(`
  help list ls get show describe view read fetch search find grep query count status info inspect explain plan diff check
  validate verify test lint build compile create add new make generate gen g init install enable disable set update edit
  rename say echo print comment commit log doc man completion which why can is has no not skip keep prevent protect
  cancel undo soft restore recover simulate estimate dry preview drag browser ask chat prompt send post open close`);

/** Before a verb, these are its object: `post delete`. */
const NOUNS_TOO = list("post comment doc view chat query prompt");

export const isLasting = (word: string): boolean => LASTING.test(word);
export const isRemakeable = (word: string): boolean => REMAKEABLE.test(word);

/**
 * The place of the first name that destroys something lasting, or -1. `names` are a command's subcommands in order, and
 * `hints` the other words that say what it acts on.
 */
export function findDestroying(names: readonly string[], hints: readonly string[] = []): number {
  const split = names.map(wordsIn);
  for (const [index, words] of split.entries()) {
    const at = words.findIndex((word) => DESTROYING.test(word) || CLEARING.test(word));
    // In `build delete` and `log purge`, the first word is a noun. In `help delete`, the second is.
    const benign = words.findIndex((word) => BENIGN.test(word));
    // A restore replaces what is there.
    if (/^(?:db|database|backups?):restore$/.test(words.slice(-2).join(":"))) return index;
    if (benign >= 0 && (at < 0 ? !NOUNS_TOO.test(words[benign]!) : benign < at)) return -1;
    if (at < 0) continue;
    const own = words.filter((_, place) => place !== at);
    const near = [
      ...own,
      ...(split[index - 1] ?? []),
      ...(own.length === 0 ? (split[index + 1]?.slice(-1) ?? []) : []),
    ];
    if (near.some(isRemakeable) || own.some((word) => /^(?:down|protection|policy|marker|password)$/.test(word)))
      return -1;
    const all = [...split.slice(0, index + 2).flat(), ...hints];
    // An index is rebuilt from its data, and an app from its source.
    const isRoutine =
      /^(?:rebuild|recreate|rollback|format)$/.test(words[at]!) &&
      !all.some((word) => /^(?:data|database|db|disk|drive|partition|snapshot|server|droplet|namenode)$/.test(word));
    if (DESTROYING.test(words[at]!) || (!isRoutine && all.some(isLasting))) return index;
  }
  return -1;
}

/** `--delete`, `--drop-tables` and `--reset-db`, but not `--delete-branch` or `--drop-console`. */
export function isDestroyingFlag(flag: string): boolean {
  const [verb = "", ...rest] = wordsIn(flag).filter(
    (word) => !/^(?:force|hard|and|yes|really|existing|first)$/.test(word),
  );
  if (rest.some(isRemakeable)) return false;
  if (DESTROYING.test(verb))
    return (
      rest.length === 0 ||
      rest.some(
        (word) => isLasting(word) || /^(?:all|everything|removed|destination|unmatched|remote|older)$/.test(word),
      )
    );
  return (
    (CLEARING.test(verb) &&
      verb !== "format" &&
      rest.some((word) => /^(?:data|database|db|tables?|volumes?|storage|backups?|snapshots?|offsets)$/.test(word))) ||
    /^--(?:factory-reset|replace-all|accept-data-loss)$/.test(flag)
  );
}
