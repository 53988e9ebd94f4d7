"""PDF annotations and form fields as drawings: the appearances that they have, and those made for them."""
