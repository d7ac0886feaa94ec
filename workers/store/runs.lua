-- Every change to a run, each as one atomic step. A client may repeat any of them after a lost reply.
-- ARGV is the operation's name and then its arguments. runs.py puts the constants in front of this text, and
-- the other .lua files behind it.
--
-- Format 2. Format 1 lacks what is marked (2), and a run's `tags` and `callback`.
-- Times are microseconds on the store's clock.
--   taktline:run:ID              hash: format, the fields of run_fields.StoredRun, and
--                                  request, checkpoint, records   JSON
--                                  result:0, result:1...   pieces of one JSON text, each plain or a Zstandard frame
--                                  ticket       the one RQ job that may take the run
--                                  holder       the one execution that may write to it
--                                  deaths       how many executions ended without a word
--                                  stop         present once a stop was asked for
--                                  digest, idempotency   of the request; the key that points here
--                                  kernels      (2) the names of the kernel sets that it needs, as JSON
--                                  most_running (2) its owner's limit on runs at once: a number or 'all_but_one'
--   taktline:idempotency:...     the id of the run that an Idempotency-Key made
--   taktline:runs:OWNER[:STATUS] ids by created_at, which is unique for each owner
--   taktline:queued              the id of each queued run, by ticket
--   taktline:turns               (2) the owners that have queued runs, by when each last had a worker
--   taktline:callbacks           (2) ids by when their callback is next due
--   taktline:leases              ids by when they count as abandoned
--   taktline:expiry              OWNER:STATUS:ID by when the run's hash expires
--   taktline:workers             names by when they count as gone
--   taktline:workers:wake        (2) a list on which idle workers wait
--   taktline:workers:compiling   (2) how far the first start has come, as a sentence
--   taktline:swept               present while the sweeps go on without a pause
--   taktline:metrics             counters

local call = redis.call
local time = call('TIME')
local now = time[1] * 1e6 + time[2]

local function key(id) return 'taktline:run:' .. id end

local function get(id, ...) return unpack(call('HMGET', key(id), ...)) end

local function index(owner, status) return 'taktline:runs:' .. owner .. (status and ':' .. status or '') end

local function observe(name, value)
  local bucket = '+Inf'
  for _, bound in ipairs(BUCKETS[name]) do
    if value <= tonumber(bound) then bucket = bound break end
  end
  call('HINCRBY', 'taktline:metrics', name .. ':' .. bucket, 1)
  call('HINCRBYFLOAT', 'taktline:metrics', name .. ':sum', string.format('%.6f', value))
end

local function count(name) call('HINCRBY', 'taktline:metrics', name, 1) end

-- Signs of life are of no use after a restart, so they go neither to the disk nor to replicas.
local function fleeting(...)
  redis.set_repl(redis.REPL_NONE)
  local reply = call(...)
  redis.set_repl(redis.REPL_ALL)
  return reply
end

local function wake_a_worker()
  if call('EXISTS', WAKE) == 0 then fleeting('RPUSH', WAKE, 1) end
end

local function list_by_status(owner, status, id, created_at)
  call('ZADD', index(owner, status), created_at, id)
  if status == 'queued' then call('ZADD', 'taktline:turns', 'NX', now, owner) end
end

local function unlist_by_status(owner, status, id)
  call('ZREM', index(owner, status), id)
  if call('EXISTS', index(owner, 'queued')) == 0 then call('ZREM', 'taktline:turns', owner) end
end

local function set_status(id, status)
  local owner, created_at, before = get(id, 'owner', 'created_at', 'status')
  if before then unlist_by_status(owner, before, id) end
  list_by_status(owner, status, id, created_at)
  call('HSET', key(id), 'status', status)
  call('PUBLISH', CHANNEL, id)
end

local function lease(id, length) call('ZADD', 'taktline:leases', now + length, id) end

local function holds(id, holder) return get(id, 'holder') == holder end

-- The trailing arguments are the fields of the ticket's RQ job.
local function enqueue(id, push, ticket, ...)
  call('HSET', JOB_PREFIX .. ticket, ...)
  call('SADD', QUEUES, QUEUE)
  call(push, QUEUE, ticket)
  call('HSET', 'taktline:queued', ticket, id)
  call('HSET', key(id), 'ticket', ticket)
  set_status(id, 'queued')
  wake_a_worker()
end

-- Take the run out of the queue and away from its execution. A ticket that a worker has is left to it.
local function withdraw(id)
  local ticket, owner = get(id, 'ticket', 'owner')
  if ticket and call('HDEL', 'taktline:queued', ticket) == 1 and call('LREM', QUEUE, 1, ticket) == 1 then
    call('DEL', JOB_PREFIX .. ticket)
  elseif ticket then
    call('LREM', TAKEN, 1, ticket)
    call('EXPIRE', JOB_PREFIX .. ticket, 60)
  end
  if call('ZREM', 'taktline:leases', id) == 1 then call('ZADD', 'taktline:turns', 'XX', now, owner) end
  call('HDEL', key(id), 'holder')
end

local function conclude(id, status, retention)
  withdraw(id)
  set_status(id, status)
  call('HSET', key(id), 'finished_at', now)
  call('HDEL', key(id), 'ticket')
  local owner, idempotency, started_at = get(id, 'owner', 'idempotency', 'started_at')
  local milliseconds = math.ceil(retention / 1000)
  call('PEXPIRE', key(id), milliseconds)
  if idempotency then call('PEXPIRE', idempotency, milliseconds) end
  call('ZADD', 'taktline:expiry', now + retention, owner .. ':' .. status .. ':' .. id)
  if call('HEXISTS', key(id), 'callback') == 1 then call('ZADD', 'taktline:callbacks', now, id) end
  count(status)
  if started_at then observe('run_seconds', math.max(0, now - started_at) / 1e6) end
end

local function unlist(owner, status, id)
  call('ZREM', index(owner), id)
  unlist_by_status(owner, status, id)
  call('ZREM', 'taktline:callbacks', id)
  call('ZREM', 'taktline:expiry', owner .. ':' .. status .. ':' .. id)
end

-- The run that either spelling of an Idempotency-Key has made, if it is still there.
local function made_by(idempotency, synonym)
  for _, pointer in ipairs({idempotency, synonym}) do
    local earlier = pointer ~= '' and call('GET', pointer)
    if earlier and call('EXISTS', key(earlier)) == 1 then return earlier end
  end
end

local operations = {}

function operations.repeated(digest, idempotency, synonym)
  local earlier = made_by(idempotency, synonym)
  return earlier and get(earlier, 'digest') == digest and earlier or false
end

-- `synonym` is `idempotency` for the other spelling of the same Idempotency-Key. Either may be empty.
-- `fields` is a JSON object of the run's small fields.
function operations.submit(id, owner, fields, request, digest, idempotency, synonym, most_queued, ...)
  if call('EXISTS', key(id)) == 1 then return {'accepted', id} end
  local earlier = made_by(idempotency, synonym)
  if earlier then return {get(earlier, 'digest') == digest and 'repeated' or 'mismatch', earlier} end
  if call('ZCARD', index(owner, 'queued')) >= tonumber(most_queued) then return {'full', id} end
  local newest = call('ZRANGE', index(owner), -1, -1, 'WITHSCORES')[2]
  local created_at = math.max(now, (newest or 0) + 1)
  call('HSET', key(id), 'format', FORMAT, 'id', id, 'owner', owner, 'created_at', created_at, 'request', request)
  for name, value in pairs(cjson.decode(fields)) do call('HSET', key(id), name, value) end
  if idempotency ~= '' then
    call('SET', idempotency, id)
    call('HSET', key(id), 'digest', digest, 'idempotency', idempotency)
  end
  call('ZADD', index(owner), created_at, id)
  enqueue(id, 'RPUSH', ...)
  count('submitted')
  return {'accepted', id}
end

function operations.claim(id, ticket, holder, length)
  if holds(id, holder) then return 1 end
  local status, own_ticket, created_at, started_at = get(id, 'status', 'ticket', 'created_at', 'started_at')
  if status ~= 'queued' or own_ticket ~= ticket then return 0 end
  call('HDEL', 'taktline:queued', ticket)
  if call('LREM', QUEUE, 1, ticket) == 1 then call('DEL', JOB_PREFIX .. ticket) end
  call('HSET', key(id), 'holder', holder)
  lease(id, length)
  set_status(id, 'running')
  if not started_at then
    started_at = math.max(now, tonumber(created_at))
    call('HSET', key(id), 'started_at', started_at)
    observe('wait_seconds', (started_at - created_at) / 1e6)
  end
  return 1
end

-- Store the trailing fields and renew the lease.
function operations.write(id, holder, length, announce, ...)
  if not holds(id, holder) then return 0 end
  call('HSET', key(id), ...)
  lease(id, length)
  if announce == '1' then call('PUBLISH', CHANNEL, id) end
  return 1
end

function operations.finish(id, holder, status, retention, gap, ...)
  if get(id, 'finisher') == holder then return 1 end
  if not holds(id, holder) then return 0 end
  call('HSET', key(id), 'finisher', holder, ...)
  if status == 'succeeded' then call('HDEL', key(id), 'checkpoint') end
  if gap ~= '' then observe('gap', tonumber(gap)) end
  conclude(id, status, retention)
  return 1
end

-- Queue the run again, ahead of its owner's later runs. The cause is 'handed_back', 'died' or 'overdue'.
function operations.release(id, ticket, cause, most_attempts, failure, retention, ...)
  local status, own_ticket = get(id, 'status', 'ticket')
  if own_ticket ~= ticket then return false end
  if cause == 'overdue' and tonumber(call('ZSCORE', 'taktline:leases', id) or now + 1) > now then return false end
  local died = cause == 'died' or (cause == 'overdue' and status == 'running')
  withdraw(id)
  if cause ~= 'handed_back' then call('DEL', JOB_PREFIX .. ticket) end
  count(died and 'recovered' or 'handed_back')
  if died and call('HINCRBY', key(id), 'deaths', 1) >= tonumber(most_attempts) then
    call('HSET', key(id), 'error', failure)
    conclude(id, 'failed', retention)
    return 'failed'
  end
  enqueue(id, 'LPUSH', ...)
  return 'queued'
end

function operations.stop(id, retention)
  local status = get(id, 'status')
  if status == 'queued' and call('HEXISTS', key(id), 'checkpoint') == 0 then
    conclude(id, 'canceled', retention)
  elseif status == 'queued' or status == 'running' then
    call('HSET', key(id), 'stop', 1)
  end
end

function operations.delete(id)
  local owner, status, idempotency = get(id, 'owner', 'status', 'idempotency')
  if not owner then return end
  -- A removal comes first, since a full store lets a script go on only once it has written.
  unlist(owner, status, id)
  withdraw(id)
  if status == 'queued' or status == 'running' then count('deleted') end
  if idempotency then call('DEL', idempotency) end
  call('UNLINK', key(id))
  call('PUBLISH', CHANNEL, id)
end

-- A ticket that left the queue by any way but `take`, as to a worker of an earlier release, has no lease.
local function lease_runs_without_tickets(length)
  if call('HLEN', 'taktline:queued') == call('LLEN', QUEUE) then return end
  local waiting = {}
  for _, ticket in ipairs(call('LRANGE', QUEUE, 0, -1)) do waiting[ticket] = true end
  local queued = call('HGETALL', 'taktline:queued')
  for place = 1, #queued, 2 do
    if not waiting[queued[place]] then call('ZADD', 'taktline:leases', 'NX', now + length, queued[place + 1]) end
  end
end

-- An earlier release queues runs without giving their owners a turn.
local function give_all_owners_turns()
  local with_turns = 0
  for _, owner in ipairs(call('ZRANGE', 'taktline:turns', 0, -1)) do
    with_turns = with_turns + call('ZCARD', index(owner, 'queued'))
  end
  if with_turns == call('HLEN', 'taktline:queued') then return end
  for _, id in ipairs(call('HVALS', 'taktline:queued')) do
    local owner = get(id, 'owner')
    if owner and call('ZADD', 'taktline:turns', 'NX', now, owner) == 1 then wake_a_worker() end
  end
end

-- Register the trailing workers, forget what has expired, and return the ticket of each overdue run.
function operations.sweep(length, ...)
  for _, worker in ipairs({...}) do fleeting('ZADD', 'taktline:workers', now + length / 2, worker) end
  call('ZREMRANGEBYSCORE', 'taktline:workers', '-inf', now)
  for _, entry in ipairs(call('ZRANGEBYSCORE', 'taktline:expiry', '-inf', now, 'LIMIT', 0, 1000)) do
    local owner, status, id = entry:match('(.*):(.*):(.*)')
    unlist(owner, status, id)
    -- The store itself finds expired keys only by sampling.
    call('UNLINK', key(id))
  end
  lease_runs_without_tickets(length / 2)
  give_all_owners_turns()
  -- After a pause in the sweeps the store may have been down, so that nobody could renew a lease.
  if not fleeting('SET', 'taktline:swept', 1, 'PX', math.ceil(length / 2000), 'GET') then
    for _, id in ipairs(call('ZRANGEBYSCORE', 'taktline:leases', '-inf', now + length / 2)) do
      lease(id, length / 2)
    end
  end
  local overdue = {}
  for _, id in ipairs(call('ZRANGEBYSCORE', 'taktline:leases', '-inf', now)) do
    local ticket = get(id, 'ticket')
    if ticket then table.insert(overdue, ticket) else call('ZREM', 'taktline:leases', id) end
  end
  return overdue
end

function operations.report_compiling(length, sentence)
  fleeting('SET', COMPILING, sentence, 'PX', math.ceil(length / 1000))
end

function operations.census()
  return {
    call('HLEN', 'taktline:queued'),
    call('ZCARD', 'taktline:leases'),
    call('ZCOUNT', 'taktline:workers', now, '+inf'),
    call('HGETALL', 'taktline:metrics'),
  }
end
