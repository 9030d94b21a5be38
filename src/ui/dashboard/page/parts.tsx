/** Small pieces that the pages share. */
import type { ComponentChildren, VNode } from "preact";

export const Verdict = ({ name }: { name: string }): VNode => <span class={`verdict ${name}`}>{name}</span>;

/** Text in which `backticks` mark code. It is never parsed as HTML. */
export const Prose = ({ text }: { text: string }): VNode => (
  <>{text.split(/`([^`\n]+)`/).map((part, index) => (index % 2 === 1 ? <code>{part}</code> : part))}</>
);

export const Problem = ({ text }: { text: string | undefined }): VNode | null =>
  text ? (
    <p class="problem" role="alert">
      <Prose text={text} />
    </p>
  ) : null;

export const Empty = ({ title, children }: { title: string; children: ComponentChildren }): VNode => (
  <div class="empty">
    <h2>{title}</h2>
    <p>{children}</p>
  </div>
);
