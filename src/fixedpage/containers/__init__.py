"""What documents come wrapped in: ZIP, XML, OPC packages and their signatures."""
