/** Markdown as elements. Its HTML stays text, and its links and images are only named, so nothing is fetched. */

import { lexer, type MarkedToken, type Token } from "marked";
import { type ComponentChildren, h, type VNode } from "preact";
import { useMemo } from "preact/hooks";

const SIMPLE: Record<string, string> = {
  paragraph: "p",
  strong: "strong",
  em: "em",
  del: "del",
  blockquote: "blockquote",
  heading: "h3",
  list_item: "li",
};

const all = (tokens: Token[] = []): ComponentChildren => (tokens as MarkedToken[]).map(one);

function one(token: MarkedToken): ComponentChildren {
  switch (token.type) {
    case "code":
      return <pre>{token.text}</pre>;
    case "codespan":
      return <code>{token.text}</code>;
    case "list":
      return token.ordered ? <ol start={Number(token.start) || 1}>{all(token.items)}</ol> : <ul>{all(token.items)}</ul>;
    case "link":
      return <u title={token.href}>{all(token.tokens)}</u>;
    case "table":
      return (
        <table>
          {[token.header, ...token.rows].map((row, index) => (
            <tr>{row.map((cell) => h(index === 0 ? "th" : "td", null, all(cell.tokens)))}</tr>
          ))}
        </table>
      );
    case "hr":
      return <hr />;
    case "space":
      return null;
    case "text":
    case "escape":
      return "tokens" in token && token.tokens ? all(token.tokens) : token.text;
    default:
      return SIMPLE[token.type] && "tokens" in token ? (
        h(SIMPLE[token.type]!, null, all(token.tokens))
      ) : (
        <span class="reason">{token.raw}</span>
      );
  }
}

export function Markdown({ text }: { text: string }): VNode {
  const parts = useMemo(() => {
    try {
      return text.length > 50_000 ? <pre>{text}</pre> : all(lexer(text));
    } catch {
      return <pre>{text}</pre>;
    }
  }, [text]);
  return <div class="markdown">{parts}</div>;
}
