import type { Family } from '../family';
import { KOTLIN_COLLECTIONS } from './collections';
import { KOTLIN_HOLDERS } from './holders';
import { KOTLIN_RANGES } from './ranges';

export const KOTLIN_FAMILIES: readonly Family[] = [KOTLIN_COLLECTIONS, KOTLIN_HOLDERS, KOTLIN_RANGES];
