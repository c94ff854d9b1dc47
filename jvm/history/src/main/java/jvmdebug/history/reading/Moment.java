package jvmdebug.history.reading;

/** A point in the one order of all threads' events. */
final class Moment implements Comparable<Moment> {

  final Track track;
  final int index;
  final long stamp;

  Moment(Track track, int index) {
    this(track, index, track.stampAt(index));
  }

  Moment(Track track, int index, long stamp) {
    this.track = track;
    this.index = index;
    this.stamp = stamp;
  }

  /** How far that track had come. */
  int on(Track other) {
    if (other == track) return Math.min(index, other.end());
    return other.momentUntil(other.number < track.number ? stamp : stamp - 1);
  }

  @Override
  public int compareTo(Moment other) {
    if (track == other.track) return Integer.compare(index, other.index);
    return stamp != other.stamp ? Long.compare(stamp, other.stamp) : Integer.compare(track.number, other.track.number);
  }
}
