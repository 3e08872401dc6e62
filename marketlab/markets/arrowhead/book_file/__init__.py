"""Order books, as brokers' screens, spreadsheets and APIs give them."""
