package prices;

import org.springframework.cache.annotation.Cacheable;
import org.springframework.stereotype.Service;

/** Callers get a CGLIB proxy, which does the caching. */
@Service
public class Catalog {
  static final String UNIT = "each";

  @Cacheable("prices")
  public int priceOf(String item) {
    return item.length() * 2; // @bean
  }
}
