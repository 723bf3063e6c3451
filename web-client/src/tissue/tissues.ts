import { Emitter } from '../../sdk/src/emitter';
import { onceFor } from '../base/once-for';
import { type Session, type Tissue, Tissues } from '../sdk';
import type { Visit } from '../world/visit';

/** The page's one stream of deformation. Listeners outlast joining afresh. */
class PageTissues extends Emitter<{ change: Tissue; gone: string }> {
  private link: { session: Session; tissues: Tissues };

  constructor(private readonly visit: Visit) {
    super();
    this.link = this.follow(visit.connection.session);
    visit.connection.on('welcome', () => {
      if (visit.connection.session === this.link.session) return;
      this.link.tissues.close();
      this.link = this.follow(visit.connection.session);
    });
    visit.onLeave(() => this.link.tissues.close());
  }

  /** For asking the server. */
  get api(): Tissues {
    return this.link.tissues;
  }

  get(id: string): Tissue | undefined {
    return this.link.tissues.get(id);
  }

  private follow(session: Session): PageTissues['link'] {
    const tissues = new Tissues(session, this.visit.client);
    tissues.on('change', (tissue) => this.emit('change', tissue));
    tissues.on('gone', (id) => this.emit('gone', id));
    return { session, tissues };
  }
}

export const tissuesOf = onceFor((visit: Visit) => new PageTissues(visit));
