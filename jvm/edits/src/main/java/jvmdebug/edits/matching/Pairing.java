package jvmdebug.edits.matching;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.function.Predicate;

/**
 * Tells which piece of a new version is which of the old one, from the strongest evidence to the weakest. A doubtful one
 * stays unpaired: an old object that misses an edit does less harm than one that takes up another's job.
 */
final class Pairing<T> {

  /** How alike two bodies must be if their places differ, and if only their uses do. */
  private static final double MOVED = 0.75;
  private static final double RENAMED = 0.5;

  private final List<Piece<T>> olds;
  private final List<Piece<T>> news;
  /** In both directions. */
  private final Map<Piece<T>, Piece<T>> partners = new IdentityHashMap<>();

  /** Both lists are in the order of the source. */
  Pairing(List<Piece<T>> olds, List<Piece<T>> news) {
    this.olds = olds;
    this.news = news;
    pairInOrder((old, next) -> hasSameUse(old, next) && hasSameBody(old, next));
    pairInOrder((old, next) -> hasSameUse(old, next) && hasOwnUse(old, olds) && hasOwnUse(next, news));
    pairInOrder((old, next) -> isInSameMethod(old, next) && hasSameBody(old, next));
    pairMostAlike((old, next) -> isInSameMethod(old, next) && old.likeness(next) >= likenessNeeded(old, next));
    pairInOrder(
      (old, next) -> isInSameGap(old, next) && hasSameUse(old, next) && rivals(old, olds) == rivals(next, news)
    );
    // A method was renamed, or extracted from another.
    pairMostAlike((old, next) -> old.kind.equals(next.kind) && old.use.equals(next.use) && hasSameBody(old, next));
  }

  /** Null if it has none. */
  Piece<T> partnerOf(Piece<T> piece) {
    return partners.get(piece);
  }

  private double likenessNeeded(Piece<T> old, Piece<T> next) {
    if (!isInSameGap(old, next)) return MOVED;
    return hasSameUse(old, next) ? Double.MIN_VALUE : Math.nextUp(RENAMED);
  }

  private void pairInOrder(BiPredicate<Piece<T>, Piece<T>> fit) {
    for (Piece<T> next : unpaired(news)) {
      for (Piece<T> old : unpaired(olds)) {
        if (!fit.test(old, next)) continue;
        pair(old, next);
        break;
      }
    }
  }

  /** Each must be more like the other than like any third. */
  private void pairMostAlike(BiPredicate<Piece<T>, Piece<T>> fit) {
    for (boolean hasPaired = true; hasPaired; ) {
      hasPaired = false;
      for (Piece<T> next : unpaired(news)) {
        Piece<T> old = mostLike(next, unpaired(olds), each -> fit.test(each, next));
        if (old == null || mostLike(old, unpaired(news), each -> fit.test(old, each)) != next) continue;
        pair(old, next);
        hasPaired = true;
      }
    }
  }

  private Piece<T> mostLike(Piece<T> piece, List<Piece<T>> candidates, Predicate<Piece<T>> fits) {
    Piece<T> best = null;
    double most = -1;
    for (Piece<T> each : candidates) {
      double likeness = fits.test(each) ? piece.likeness(each) : -1;
      if (likeness < 0 || likeness < most) continue;
      best = likeness > most ? each : null;
      most = likeness;
    }
    return best;
  }

  private void pair(Piece<T> old, Piece<T> next) {
    partners.put(old, next);
    partners.put(next, old);
  }

  private List<Piece<T>> unpaired(List<Piece<T>> pieces) {
    List<Piece<T>> left = new ArrayList<>(pieces);
    left.removeIf(partners::containsKey);
    return left;
  }

  /** Whether they follow, or precede, the same paired piece of their method. Its start and its end count as such. */
  private boolean isInSameGap(Piece<T> old, Piece<T> next) {
    return (
      partners.get(neighbour(old, olds, -1)) == neighbour(next, news, -1) ||
      partners.get(neighbour(old, olds, 1)) == neighbour(next, news, 1)
    );
  }

  private Piece<T> neighbour(Piece<T> piece, List<Piece<T>> all, int step) {
    for (int at = all.indexOf(piece) + step; at >= 0 && at < all.size(); at += step) {
      if (all.get(at).method.equals(piece.method) && partners.containsKey(all.get(at))) return all.get(at);
    }
    return null;
  }

  /** How many unpaired pieces with its use stand in its gap. */
  private int rivals(Piece<T> piece, List<Piece<T>> all) {
    int count = 0;
    for (Piece<T> each : unpaired(all)) {
      if (hasSameUse(piece, each) && neighbour(each, all, -1) == neighbour(piece, all, -1)) count++;
    }
    return count;
  }

  private boolean hasOwnUse(Piece<T> piece, List<Piece<T>> all) {
    for (Piece<T> each : all) if (each != piece && hasSameUse(piece, each)) return false;
    return true;
  }

  private boolean isInSameMethod(Piece<T> one, Piece<T> other) {
    return one.kind.equals(other.kind) && one.method.equals(other.method);
  }

  private boolean hasSameUse(Piece<T> one, Piece<T> other) {
    return isInSameMethod(one, other) && one.use.equals(other.use);
  }

  private boolean hasSameBody(Piece<T> one, Piece<T> other) {
    return one.body.length() == other.body.length() && one.body.toString().contentEquals(other.body);
  }
}
