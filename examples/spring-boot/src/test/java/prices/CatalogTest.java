package prices;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

class CatalogTest {
  @Test
  void pricesByLength() {
    assertEquals(6, new Catalog().priceOf("tea"));
  }
}
