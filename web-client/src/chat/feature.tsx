import { type Signal, signal } from '@preact/signals';
import { MessageSquare, SendHorizontal, Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { messageOf, moment } from '../base/text';
import { Monogram } from '../people/Monogram';
import type { ChatLine } from '../sdk';
import { Alert, Button, IconButton } from '../ui/controls';
import type { Feature } from '../world/feature';
import { LiveList } from '../world/live-list';
import type { Visit } from '../world/visit';

const TITLE = 'Chat';
const LINES_AT_ONCE = 100;
const FRESH_MS = 8000;
const MOST_FRESH = 3;
/** Lines from one person that are closer than this share a heading. */
const PAUSE_MS = 300_000;

function continues(line: ChatLine, last: ChatLine | undefined): boolean {
  return last?.who === line.who && Date.parse(line.time) - Date.parse(last.time) < PAUSE_MS;
}

function ChatPanel(props: { visit: Visit; lines: LiveList<'chat'>; draft: Signal<string> }): VNode {
  const { visit, lines, draft } = props;
  const [most, setMost] = useState(LINES_AT_ONCE);
  const [error, setError] = useState<string>();
  const log = useRef<HTMLDivElement>(null);
  // Someone who has scrolled back to read is not pulled to the end.
  const atEnd = useRef(true);
  const shown = lines.items.value.slice(-most);
  useLayoutEffect(() => {
    if (atEnd.current) log.current?.scrollTo(0, log.current.scrollHeight);
  }, [shown.at(-1)]);

  const send = async (event: Event): Promise<void> => {
    event.preventDefault();
    const text = draft.value.trim();
    if (!text) return visit.togglePanel(TITLE);
    draft.value = '';
    atEnd.current = true;
    try {
      await lines.api.add({ text });
      setError(undefined);
    } catch (cause) {
      draft.value = `${text} ${draft.value}`.trim();
      setError(`Not sent. ${messageOf(cause)}`);
    }
  };
  const remove = (id: string): unknown => lines.api.delete(id).catch((cause) => setError(messageOf(cause)));

  return (
    <>
      <div
        ref={log}
        class="chat-log"
        role="log"
        aria-label="Messages"
        onScroll={({ currentTarget: box }) => {
          atEnd.current = box.scrollHeight - box.scrollTop - box.clientHeight < 24;
        }}
      >
        {shown.length === 0 && (
          <p class="empty">Nothing said yet. Everyone in this world can read the chat.</p>
        )}
        {lines.items.value.length > most && (
          <Button kind="quiet" onClick={() => setMost(most + LINES_AT_ONCE)}>
            Show earlier messages
          </Button>
        )}
        {shown.map((line, index) => (
          <article key={line.id}>
            {!continues(line, shown[index - 1]) && (
              <header>
                <Monogram name={line.author} />
                <bdi>{line.author}</bdi>
                <time class="note">{moment(line.time)}</time>
              </header>
            )}
            <p dir="auto">{line.text}</p>
            {visit.may('owner') && (
              <IconButton icon={Trash2} label="Delete message" onClick={() => remove(line.id)} />
            )}
          </article>
        ))}
      </div>
      <Alert>{error ?? lines.error.value}</Alert>
      <form class="row" onSubmit={send}>
        <input
          class="grow"
          data-autofocus
          aria-label="Message"
          placeholder="Write to everyone"
          autocomplete="off"
          enterKeyHint="send"
          maxLength={2000}
          value={draft.value}
          onInput={(event) => {
            draft.value = event.currentTarget.value;
          }}
        />
        <IconButton
          type="submit"
          kind="primary"
          icon={SendHorizontal}
          label="Send"
          onMouseDown={(event) => event.preventDefault()}
        />
      </form>
    </>
  );
}

/** Text chat. While its panel is closed, new lines show for a moment and are counted on its button. */
export function chat(visit: Visit): Feature {
  const lines = new LiveList(visit, 'chat');
  const draft = signal('');
  const unread = signal<string[]>([]);
  const fresh = signal<string[]>([]);
  visit.connection.on('item', ({ collection, id, item }) => {
    if (collection !== 'chat') return;
    const others = (ids: string[]): string[] => ids.filter((other) => other !== id);
    if (!item) unread.value = others(unread.value);
    if (!item || visit.panel.value === TITLE || item.who === visit.connection.session.welcome?.avatar) return;
    unread.value = [...unread.value, id];
    fresh.value = [...fresh.value, id].slice(-MOST_FRESH);
    setTimeout(() => {
      fresh.value = others(fresh.value);
    }, FRESH_MS);
  });
  visit.watch(() => {
    if (visit.panel.value !== TITLE) return;
    unread.value = [];
    fresh.value = [];
  });
  const open = (): void => {
    visit.panel.value = TITLE;
    document.querySelector<HTMLElement>('.panel [data-autofocus]')?.focus();
  };

  return {
    keys: { enter: open },
    help: { title: 'Getting around the page', rows: [['Chat', ['Enter']]] },
    panel: {
      title: TITLE,
      icon: MessageSquare,
      place: 'corner',
      badge: () => unread.value.length,
      View: () => <ChatPanel visit={visit} lines={lines} draft={draft} />,
    },
    Layer: () => (
      <div class="fresh-chat" aria-live="polite">
        {fresh.value
          .flatMap((id) => lines.find(id) ?? [])
          .map(({ id, author, text }) => (
            <p key={id} class="whisper">
              <span>
                <bdi>{author}</bdi> {text}
              </span>
            </p>
          ))}
      </div>
    ),
  };
}
