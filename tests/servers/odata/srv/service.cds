using {sheaf} from '../db/schema';

service RecordsService {
  entity alphas  as projection on sheaf.alphas;
  entity betas   as projection on sheaf.betas;
  entity todos   as projection on sheaf.todos;
  entity tickets as projection on sheaf.tickets;
  entity Books   as projection on sheaf.Books;
  entity tagged  as projection on sheaf.tagged;
}
