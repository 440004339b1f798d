"""Small databases made by released versions, which every later version must open whole."""
