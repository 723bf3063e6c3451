// Two flows that cross on the court. They keep clear of every model, whose ghosts are for visitors to find.

function patch(x: number, z: number): object {
  return { min: [x - 0.9, -0.3, z - 0.9], max: [x + 0.9, 1, z + 0.9] };
}

export const crowds: object[] = [
  {
    name: 'From the terrace',
    endless: true,
    rate: 0.8,
    seed: 1,
    from: patch(-2.8, -7.7),
    to: patch(4.9, -4.1),
  },
  {
    name: 'From the house',
    endless: true,
    rate: 0.7,
    seed: 2,
    from: patch(4.2, -9.3),
    to: patch(-2.4, -2.2),
  },
];
