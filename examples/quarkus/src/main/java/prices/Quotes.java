package prices;

import jakarta.inject.Inject;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.QueryParam;
import org.eclipse.microprofile.config.inject.ConfigProperty;

@Path("/")
public class Quotes {
  @Inject
  Catalog catalog;

  @ConfigProperty(name = "prices.currency")
  String currency;

  @GET
  public String quote(@QueryParam("item") @DefaultValue("tea") String item) {
    int price = catalog.priceOf(item); // @handler
    if (price > 20) { // @check
      throw new IllegalStateException(item + " is sold out"); // @throw
    }
    return item + " costs " + price + " " + currency;
  }
}
