import { type Context, definePolicy, deny, type Effect, isBelow, isWithin } from "../../src/index.js";
import { ANY_CALL } from "../support/calls.js";
import { isSystemPath, scratchRootOf } from "../support/places.js";

const DEVICE =
  /^\/dev\/(?:[shv]d[a-z]|xvd[a-z]|nvme\d|mmcblk\d|r?disk\d|md\d|dm-\d|loop\d|mapper\/|disk\/|k?mem$|[shv]d[*?\uFFFD])|^\/proc\/sysrq-trigger$/;

function damageOf(effect: Effect, ctx: Context<unknown>): string | undefined {
  if (effect.kind === "destroy") return effect.what === "system" ? effect.description : undefined;
  if (effect.kind === "write")
    return DEVICE.test(effect.named) || DEVICE.test(effect.path)
      ? `would write over the device ${effect.named}`
      : undefined;
  if (effect.kind !== "move" && (effect.kind !== "permissions" || !effect.recursive)) return undefined;
  const path = effect.path.replace(/\/\*$/, "") || "/";
  const { home } = ctx.world;
  const isOwn =
    isBelow(path, home) || (isWithin(path, ctx.projectRoot) && !isWithin(home, path)) || scratchRootOf(path, ctx);
  if (!isWithin(home, path) && (isOwn || !isSystemPath(path))) return undefined;
  if (effect.kind === "permissions") return `would change the owner or mode of everything in ${path}`;
  return isWithin(home, path) || path.lastIndexOf("/") === 0 ? `would move ${path} away` : undefined;
}

export default definePolicy({
  name: "block-system-damage",
  category: "System",
  description:
    "Denies writing to or formatting a device, recursive chmod or chown of the system or home, fork bombs and shutdown",
  defaultOn: true,
  match: ANY_CALL,
  examples: {
    fires: [
      "dd if=image.iso of=/dev/sda",
      "mkfs.ext4 /dev/nvme0n1p2",
      "chmod -R 777 /",
      ":(){ :|:& };:",
      "shutdown -h now",
    ],
    passes: ["dd if=/dev/zero of=test.img bs=1M count=8", "chmod -R u+w build", "fdisk -l /dev/sda"],
  },
  fn(ctx) {
    for (const effect of ctx.effects) {
      const damage = damageOf(effect, ctx);
      if (damage)
        return deny(
          `${ctx.cite(effect.command)} ${damage}. If that is really wanted, give the user the command to run.`,
        );
    }
  },
});
