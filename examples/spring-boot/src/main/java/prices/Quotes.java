package prices;

import org.springframework.beans.factory.annotation.Value;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

@RestController
public class Quotes {
  private final Catalog catalog;
  private final String currency;

  Quotes(Catalog catalog, @Value("${prices.currency}") String currency) {
    this.catalog = catalog;
    this.currency = currency;
  }

  @GetMapping("/")
  public String quote(@RequestParam(defaultValue = "tea") String item) {
    int price = catalog.priceOf(item); // @handler
    if (price > 20) { // @check
      throw new IllegalStateException(item + " is sold out"); // @throw
    }
    return item + " costs " + price + " " + currency;
  }
}
