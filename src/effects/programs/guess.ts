/** Judges a program that we have no rule for by the form of its arguments. */

import { basename } from "../../system/paths.js";
import { Call } from "../call.js";
import { inList, isDryRunOption, Options } from "../options.js";
import { literal, type Value } from "../values.js";
import { findDestroying, isDestroyingFlag, isLasting, isRemakeable, wordsIn } from "../verbs.js";

/** Whatever these remove is text, a process, or something that can be fetched or built again. */
const HARMLESS = `apt apt-get aptitude dpkg dnf yum rpm zypper pacman yay apk brew port snap flatpak choco winget scoop nix nix-env
  nix-store nix-collect-garbage opam cabal stack vcpkg conan nvm fnm sdk rustup go rustc gcc g++ cc clang javac tsc cmake ninja meson bazel
  swift xcodebuild pod flutter dart pytest jest vitest mocha playwright cypress tox nox eslint prettier biome ruff black mypy
  golangci-lint gofmt terser esbuild webpack vite rollup tailwindcss purgecss nx turbo pm2 forever supervisorctl watchman ccache
  man info tldr whatis apropos type hash alias unalias history complete compgen mkdir rmdir code cursor emacs nvim open xdg-open say
  sd ast-grep sg semgrep ctags ffmpeg convert magick mogrify exiftool pandoc qpdf ar 7z ip route iptables ip6tables nft ufw tc arp
  nmcli ssh-add launchctl defaults pre-commit lefthook husky claude codex gemini copilot opencode policy ollama agent-browser
  bundle bundler rbenv pyenv nodenv asdf composer poetry pipenv pdm hatch rye pipx pixi volta conda mamba micromamba direnv mise rtx
  gt jj hg svn git-lfs gitk tig lazygit xattr update-alternatives mdutil dscacheutil resolvectl screen zellij expo eas-build`;
const harmless = new Set(HARMLESS.split(/\s+/));

export const isHarmless = (program: string): boolean => harmless.has(program);

export const SHELLS =
  "sh bash rbash zsh dash ash hush ksh ksh93 rksh mksh lksh oksh pdksh yash posh osh fish csh tcsh nu elvish xonsh";

function startsCommand([name, ...rest]: readonly Value[]): boolean {
  const program = basename(name?.text ?? "");
  if (inList(SHELLS, program)) return /^-[a-z]*c$/.test(rest[0]?.text ?? "");
  if (program !== "rm") return false;
  const options = new Options(rest);
  return options.has("-r -R --recursive") && options.has("-f --force") && !options.has("--cached");
}

/**
 * Follows a program that looks like a wrapper: its own options, then `rm -rf` or `sh -c`. A subcommand in front may do
 * anything with those words, unless it says that it runs them.
 */
export function guessWrapped(call: Call): Value | undefined {
  // `zsh-5.9` and `bash5` are shells.
  if (inList(SHELLS, call.command.program.replace(/-?[\d.]{1,8}$/, ""))) return call.run([literal("sh"), ...call.args]);
  const first = call.args[0]?.text ?? "";
  const at = call.args.slice(0, 40).findIndex((_, index) => startsCommand(call.args.slice(index, index + 8)));
  if (at < 0 || (at > 0 && NAME.test(first) && first !== "run")) return undefined;
  return call.run(call.args.slice(at), { scope: call.scope.child() });
}

const PREVIEWS = /^--?(?:h|help|preview|plan|check|list|local)(?:=(?!false).*)?$/i;

function onlyPreviews({ scope }: Call, name: string, args: readonly string[]): boolean {
  // Scripts take this variable by custom. Other programs ignore it.
  const variable = /\.\w+$/.test(name) ? (scope.get("DRY_RUN") ?? scope.get("DRYRUN")) : undefined;
  if (/^(?:1|true|yes)$/i.test(variable?.text ?? "")) return true;
  return args.some((arg) => {
    const [flag = "", value] = arg.split("=", 2);
    return PREVIEWS.test(arg) || isDryRunOption(flag, value);
  });
}

/** The word after one of these is a text, whatever it says. */
const TAKES_TEXT =
  /^--?(?:[mkteqg]|run|grep|name|title|message|body|text|filter|query|search|pattern|label|tag|description|prompt|reason|type|testNamePattern)$/;
const CHOOSES_ACTION = /^--?(?:action|operation|op|mode|command|cmd)$/;
const NAME = /^[A-Za-z][\w:-]{0,60}$/;
const MOST_NAMES = 6;

/** `name` is the program's or the script's own, which may say it all, as `drop-db.sh` and `Remove-ADUser` do. */
export function guessLoss(call: Call, name = call.command.program, args: readonly string[] = call.command.args): void {
  if (harmless.has(name) || onlyPreviews(call, name, args)) return;
  const dashes = args.includes("--") ? args.indexOf("--") : 40;
  const own = args
    .slice(0, dashes)
    .flatMap((arg, index) => {
      const [flag = "", value] = arg.split("=", 2);
      const text = value !== undefined && CHOOSES_ACTION.test(flag) ? value : arg;
      return NAME.test(text) && !TAKES_TEXT.test(args[index - 1] ?? "") ? [{ text, index }] : [];
    })
    .slice(0, MOST_NAMES);
  const names = own.map(({ text }) => text);
  const flags = args
    .slice(0, dashes)
    .filter((arg) => /^--?[a-z][\w-]+(?:=(?!false).*)?$/i.test(arg))
    .map((arg) => arg.split("=", 1)[0] ?? "");
  // A program named like `talosctl` or `kubeadm` controls something that lasts.
  const isRemote = /(?:ctl|adm|admin)$/.test(name) || args.some((arg) => /^(?!https?:|file:)[a-z\d]+:\/\//.test(arg));
  const hints = [
    ...(isRemote ? ["storage"] : []),
    ...flags
      .flatMap(wordsIn)
      .filter((word) => /^(?:prod|production|users|database|volumes|bucket|cloud|store)$/.test(word)),
  ];

  const title = wordsIn(name.replace(/\.\w+$/, ""));
  const byName =
    title.some((word) => isLasting(word) || /^(?:destroy|nuke|wipe|purge)$/.test(word)) &&
    findDestroying([title.join("-")]) === 0;
  const byWord = own[findDestroying(names, hints)];
  const isAboutRemakeable =
    [...title, ...names.slice(0, 2).flatMap(wordsIn)].some(
      (word) => isRemakeable(word) || /^(?:help|test|build|list|create|install|generate)$/.test(word),
    ) && names[0] !== "import";
  const flag = isAboutRemakeable
    ? undefined
    : flags.find((given) => isDestroyingFlag(given) || (names[0] === "import" && given === "--replace"));
  if (!byName && !byWord && !flag) return;
  const deciding = byWord?.text ?? flag ?? name;
  const count =
    call.command.args.length -
    args.length +
    (byWord?.index ?? args.findIndex((arg) => flag !== undefined && arg.startsWith(flag))) +
    1;
  call.lose(`looks as if it destroys something that no snapshot holds ("${deciding}")`, count);
}
