import { Mesh, MeshBasicMaterial, RingGeometry } from 'three';
import { PALETTE } from '../overlay/palette';
import type { Cluster } from '../sdk';

/** A ring round a cluster, seen through anything: what people hit there may itself be invisible. */
export class Reticle extends Mesh<RingGeometry, MeshBasicMaterial> {
  constructor() {
    super(
      new RingGeometry(0.96, 1, 96),
      new MeshBasicMaterial({ depthTest: false, transparent: true, toneMapped: false, fog: false }),
    );
    this.renderOrder = 3;
  }

  mark(cluster: Cluster | undefined): void {
    this.visible = cluster !== undefined;
    if (!cluster) return;
    this.position.fromArray(cluster.centre);
    this.scale.setScalar(Math.max(cluster.radius, 0.25) + 0.25);
    this.material.color.copy(cluster.ghost ? PALETTE.ghost : PALETTE.contact);
  }
}
