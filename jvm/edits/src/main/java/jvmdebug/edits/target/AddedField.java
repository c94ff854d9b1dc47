package jvmdebug.edits.target;

import java.lang.ref.ReferenceQueue;
import java.util.Objects;

/**
 * Copied into the program, with a subclass for each added field. It keeps the values in a weak identity table, in which a
 * static field's owner is its class. Reads take no lock.
 */
public abstract class AddedField {

  private static final int SMALLEST = 8;

  private final ReferenceQueue<Object> dead = new ReferenceQueue<>();
  private final Object starting = new Object();
  /** What every owner without a cell has. Null if each needs a value of its own. */
  private final Cell unset;
  /** Open addressing. A cell never moves within an array, so the debugger can search one while the program runs. */
  private volatile Cell[] cells = new Cell[SMALLEST];
  private volatile boolean isClassReady;
  private int used;
  private int cleared;
  private boolean isStarting;

  protected AddedField(boolean isConstant) {
    unset = isConstant ? started(null) : null;
  }

  /** Stores the value of the field's initializer. */
  protected abstract void start(Object owner, Cell cell);

  public final Cell read(Object owner) {
    Cell cell = find(owner);
    if (cell != null) return cell;
    return unset != null ? unset : add(owner, started(owner));
  }

  public final void write(Object owner, long bits, Object value) {
    Cell cell = find(owner);
    if (cell == null) {
      Cell first = new Cell(owner, dead);
      first.bits = bits;
      first.value = value;
      cell = add(owner, first);
      if (cell == first) return;
    }
    cell.bits = bits;
    cell.value = value;
  }

  /** Unlike that of an instance field, this initializer may be any code, so it runs once. */
  public final Cell readStatic(Class<?> owner) throws ClassNotFoundException {
    initialize(owner);
    Cell cell = find(owner);
    if (cell != null) return cell;
    synchronized (starting) {
      // An initializer that reads its own field sees the default.
      if (isStarting) return new Cell(null, null);
      isStarting = true;
      try {
        return read(owner);
      } finally {
        isStarting = false;
      }
    }
  }

  public final void writeStatic(Class<?> owner, long bits, Object value) throws ClassNotFoundException {
    initialize(owner);
    write(owner, bits, value);
  }

  private void initialize(Class<?> owner) throws ClassNotFoundException {
    if (isClassReady) return;
    Class.forName(owner.getName(), true, owner.getClassLoader());
    isClassReady = true;
  }

  private Cell started(Object owner) {
    Cell cell = new Cell(owner, dead);
    start(owner, cell);
    return cell;
  }

  private Cell find(Object owner) {
    int hash = System.identityHashCode(Objects.requireNonNull(owner));
    for (Object gone = dead.poll(); gone != null; gone = dead.poll()) release((Cell) gone);
    Cell[] table = cells;
    for (int at = hash; ; at++) {
      Cell cell = table[at & (table.length - 1)];
      if (cell == null || (cell.hash == hash && cell.get() == owner)) return cell;
    }
  }

  /** Gives the cell of a thread that was quicker, if there is one. */
  private synchronized Cell add(Object owner, Cell cell) {
    Cell known = find(owner);
    if (known != null) return known;
    if (2 * (used + 1) > cells.length) rebuild();
    Cell[] table = cells;
    place(table, cell);
    used++;
    // The volatile write publishes the cell.
    cells = table;
    return cell;
  }

  private synchronized void release(Cell cell) {
    cell.value = null;
    if (++cleared > SMALLEST && 2 * cleared > used) rebuild();
  }

  private void rebuild() {
    int alive = 0;
    for (Cell cell : cells) if (cell != null && cell.get() != null) alive++;
    Cell[] table = new Cell[Math.max(SMALLEST, 4 * Integer.highestOneBit(alive + 1))];
    for (Cell cell : cells) if (cell != null && cell.get() != null) place(table, cell);
    used = alive;
    cleared = 0;
    cells = table;
  }

  private static void place(Cell[] table, Cell cell) {
    int at = cell.hash;
    while (table[at & (table.length - 1)] != null) at++;
    table[at & (table.length - 1)] = cell;
  }
}
