"""From a request to a stored run. Planning checks a request, and never estimates."""
