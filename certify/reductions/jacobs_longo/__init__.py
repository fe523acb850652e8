"""The reductions of Jacobs and Longo 2014, in their correct forms."""
