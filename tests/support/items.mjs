/** A sound item for each collection. */
export const ITEMS = {
  notes: { text: 'Too narrow', position: [1, 2, 3] },
  viewpoints: { name: 'Hall', position: [0, 1.6, 0], yaw: 1, pitch: -0.2 },
  tours: { name: 'Ground floor', stops: ['v1'], seconds: 4 },
  poses: { name: 'Kneeling', pose: { shin: [0.6, 0, 0, 0.8] } },
  chat: { text: 'Hello' },
};
