"""The exports of known ERP systems: shipped profiles, and an adapter for frePPLe."""
