package prices;

import jakarta.enterprise.context.ApplicationScoped;

/** Callers get an ArC client proxy, as for every bean with a normal scope. */
@ApplicationScoped
public class Catalog {
  static final String UNIT = "each";

  public int priceOf(String item) {
    return item.length() * 2; // @bean
  }
}
