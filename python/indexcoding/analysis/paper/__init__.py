"""Every table and figure of Mahesh and Rajan's paper, computed again, as one HTML page."""
