// A user's module. Loading it again, or shipping all of it, would show.
import { createServer } from 'node:net';

export const server = createServer();
export const RATE = 3;
export const scale = (value: number): number => value * RATE;

export class Point {
  static origin = new Point(0, 0);
  constructor(
    public x: number,
    public y: number,
  ) {}
  get norm(): number {
    return Math.hypot(this.x, this.y);
  }
}
