import { signal } from '@preact/signals';
import { Crosshair, Presentation } from 'lucide-preact';
import type { VNode } from 'preact';
import type { Presenter, View } from '../sdk';
import { Card } from '../ui/Card';
import { Button } from '../ui/controls';
import { ModeBar } from '../ui/ModeBar';
import type { Feature } from '../world/feature';
import type { Visit } from '../world/visit';
import { Following, sectionOf, viewOf } from './following';

class Talk {
  /** Someone else who is presenting. */
  readonly presenter = signal<Presenter | undefined>(undefined);
  readonly yours = signal(false);
  readonly offerClosed = signal(false);
  private view: View | undefined;
  /** What to take up again at the first state after a reconnection. */
  private interrupted: 'presenting' | 'following' | undefined;

  constructor(private readonly visit: Visit) {
    const { connection } = visit;
    connection.on('presenter', ({ who, name }) =>
      this.changeHands(who === null ? undefined : { who, name: name ?? '' }),
    );
    connection.on('view', (view) => {
      this.view = view;
      this.shareSection();
    });
    connection.on('status', ({ status }) => {
      if (status === 'live') return;
      if (this.yours.value) this.interrupted = 'presenting';
      else if (this.following) this.interrupted = 'following';
    });
    connection.on('state', () => this.resume());
    visit.watch(() => this.shareSection());
  }

  get following(): boolean {
    return this.visit.rig.director.value instanceof Following;
  }

  present(on: boolean): void {
    this.visit.connection.session.present(on);
  }

  follow(): void {
    const { rig } = this.visit;
    rig.direct(new Following(rig.shot, () => this.view), true);
  }

  private changeHands(presenter: Presenter | undefined): void {
    const { connection, rig } = this.visit;
    this.yours.value = presenter !== undefined && presenter.who === connection.session.welcome?.avatar;
    this.presenter.value = this.yours.value ? undefined : presenter;
    this.offerClosed.value = false;
    this.view = undefined;
    if (!this.presenter.value && this.following) rig.comeBack();
  }

  private resume(): void {
    const { interrupted, visit } = this;
    if (!interrupted) return;
    this.interrupted = undefined;
    const { presenter } = visit.connection.session;
    this.changeHands(presenter);
    if (interrupted === 'presenting' && !presenter) this.present(true);
    if (interrupted === 'following' && this.presenter.value) this.follow();
  }

  private shareSection(): void {
    const { presentedSection } = this.visit;
    const plane = this.following && this.view ? sectionOf(this.view) : undefined;
    if (!plane || !presentedSection.peek()?.equals(plane)) presentedSection.value = plane;
  }
}

function TalkCard({ visit, talk }: { visit: Visit; talk: Talk }): VNode | null {
  if (talk.yours.value) {
    return (
      <Card title="You are presenting">
        <p>Those who follow see what you see, as you walk, fly or play a tour.</p>
        <div class="row">
          <Button kind="primary" onClick={() => talk.present(false)}>
            Stop presenting
          </Button>
          <Button icon={Crosshair} onClick={() => visit.keyboard.trigger('l')}>
            Laser
          </Button>
        </div>
      </Card>
    );
  }
  const presenter = talk.presenter.value;
  if (!presenter || talk.following || talk.offerClosed.value) return null;
  const close = (): void => {
    talk.offerClosed.value = true;
  };
  return (
    <Card title={`${presenter.name} is presenting`} onClose={close}>
      <p>Follow to see what they see. Walk to leave at any time.</p>
      <div class="row">
        <Button kind="primary" icon={Presentation} onClick={() => talk.follow()}>
          Follow along
        </Button>
        {visit.may('editor') && <Button onClick={() => talk.present(true)}>Take over</Button>}
      </div>
    </Card>
  );
}

function TalkButton({ visit, talk }: { visit: Visit; talk: Talk }): VNode | null {
  const presenter = talk.presenter.value;
  if (!presenter && !visit.may('editor')) return null;
  const press = (): void => {
    if (!presenter) talk.present(!talk.yours.value);
    else if (talk.following) visit.rig.comeBack();
    else talk.follow();
  };
  return (
    <Button
      kind="quiet"
      icon={Presentation}
      title={presenter ? `Follow ${presenter.name}` : 'Let others follow your view'}
      aria-pressed={talk.yours.value || talk.following}
      onClick={press}
    >
      {presenter ? 'Follow' : 'Present'}
    </Button>
  );
}

/** One person presents, and anyone may follow their camera. */
export function presenting(visit: Visit): Feature {
  const { connection, rig, stage } = visit;
  const talk = new Talk(visit);
  let sent: View | undefined;
  connection.on('presenter', () => {
    sent = undefined;
  });
  return {
    Corner: () => <TalkButton visit={visit} talk={talk} />,
    Cards: () => <TalkCard visit={visit} talk={talk} />,
    Layer: () =>
      talk.following ? (
        <ModeBar icon={Presentation} title={`Following ${talk.presenter.value?.name}`}>
          <Button kind="primary" onClick={() => rig.comeBack()}>
            Stop following
          </Button>
        </ModeBar>
      ) : null,
    frame() {
      const view = talk.yours.value ? viewOf(rig.shot, stage.section) : undefined;
      // The SDK repeats a still view now and then, for newcomers.
      if (view && JSON.stringify(view) !== JSON.stringify(sent)) connection.session.view(view);
      sent = view;
    },
  };
}
