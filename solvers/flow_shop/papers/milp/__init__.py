"""The mixed-integer model of Prilutsky and Vlasov."""
