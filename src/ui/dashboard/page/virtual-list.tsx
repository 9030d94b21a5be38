import { elementScroll, observeElementOffset, observeElementRect, Virtualizer } from "@tanstack/virtual-core";
import type { VNode } from "preact";
import { useCallback, useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";

interface Props<Row> {
  rows: readonly Row[];
  keyOf(row: Row): string;
  render(row: Row): VNode;
  /** The key of the row to scroll to. */
  target?: string;
}

/** A scrolling list that keeps only the rows in sight in the page. At its end, it stays there as rows are added. */
export function VirtualList<Row>({ rows, keyOf, render, target }: Props<Row>): VNode {
  const box = useRef<HTMLDivElement>(null);
  const wasAtEnd = useRef(false);
  const [, setRenders] = useState(0);
  const options = {
    count: rows.length,
    getScrollElement: () => box.current,
    getItemKey: useCallback((index: number) => keyOf(rows[index]!), [rows]),
    estimateSize: () => 40,
    overscan: 8,
    onChange: () => setRenders((count) => count + 1),
    scrollToFn: elementScroll,
    observeElementRect,
    observeElementOffset,
  };
  const [list] = useState(() => new Virtualizer<HTMLDivElement, HTMLDivElement>(options));
  list.setOptions(options);
  useLayoutEffect(() => list._didMount(), []);
  useLayoutEffect(() => list._willUpdate());
  const place = rows.findIndex((row) => keyOf(row) === target);
  useEffect(() => void (place >= 0 && list.scrollToIndex(place, { align: "center" })), [target, place >= 0]);
  useEffect(
    () => void (wasAtEnd.current && list.scrollToIndex(rows.length - 1, { align: "end" })),
    [rows.at(-1) && keyOf(rows.at(-1)!)],
  );
  const onScroll = ({
    currentTarget: { scrollHeight, scrollTop, clientHeight },
  }: {
    currentTarget: HTMLElement;
  }): void => void (wasAtEnd.current = scrollHeight - scrollTop - clientHeight < 60);
  return (
    <div class="card virtual" ref={box} tabIndex={0} role="list" onScroll={onScroll}>
      <div style={{ height: `${list.getTotalSize()}px` }}>
        {list.getVirtualItems().map(({ key, index, start }) => (
          <div
            key={key}
            role="listitem"
            data-index={index}
            ref={list.measureElement}
            style={{ transform: `translateY(${start}px)` }}
          >
            {render(rows[index]!)}
          </div>
        ))}
      </div>
    </div>
  );
}
